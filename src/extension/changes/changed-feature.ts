import * as vscode from 'vscode';
import { InputError } from '../../json/input-error';
import type { Feature } from '../../signature/feature';
import type { Explanation } from '../../verify/explain/explainer';
import type { Original } from '../../verify/originals/original';
import type { SourceChecker } from '../../verify/source-checker';
import { STATUS_MEANINGS, type Status, isChanged } from '../../verify/status';
import { type TargetFeature, targetFeature } from '../checks/targets';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { offerToLocate } from './locate';

export interface ChangedFeature extends TargetFeature {
  feature: Feature;
  status: Status;
  original: Original;
  checker: SourceChecker;
}

/**
 * The changed feature that a command is to act on, with the original that `choose` takes from its explanation. This
 * ends the command if there is no such original, or if the text was edited while it was being read.
 */
export async function changedFeature(
  services: Services,
  argument: unknown,
  choose: (explanation: Explanation, status: Status) => Original | undefined = ({ original }) => original,
): Promise<ChangedFeature> {
  const { check, index } = await targetFeature(services.checks, argument);
  const { version } = check;
  const analysis = check.analysis!;
  const verdict = analysis.verdict(index);
  const { status } = verdict;
  if (!isChanged(status)) throw new InputError(`this is not a changed feature. ${STATUS_MEANINGS[status]}`);
  const feature = analysis.feature(index)!;
  const target = { registry: check.registry!, source: analysis.sourceOf(index)! };
  const explainer = services.explanations.explainerOf(check);
  const explanation = await withProgress(`Reading the original of "${target.source.name}"`, ({ signal }) =>
    explainer.explain(feature, verdict).finally(() => signal.throwIfAborted()),
  );
  const original = choose(explanation, status);
  if (!original) offerToLocate(services, target, (await explainer.originalsOf(target.source)).whyUnavailable);
  if (!original || check.version !== version) throw new vscode.CancellationError();
  return { check, index, feature, status, original, checker: analysis.checker.bySource[verdict.source] };
}
