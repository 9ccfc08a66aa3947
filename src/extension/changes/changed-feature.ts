import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { printable } from '../../base/plain-text';
import type { Explanation } from '../../changes/explain/explainer';
import { sideBySide } from '../../changes/explain/side-by-side';
import type { Original } from '../../changes/originals/original';
import type { Feature } from '../../signature/feature';
import type { SourceChecker } from '../../verdicts/source-checker';
import { STATUS_MEANINGS, type Status, isChanged } from '../../verdicts/status';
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

export async function compareWithAuthoritative(services: Services, argument: unknown): Promise<void> {
  const { check, index, feature, original, checker } = await changedFeature(services, argument);
  const label = check.analysis!.label(index);
  const [left, right] = sideBySide(original, feature, checker.signer).map((text) =>
    services.previews.add(`${label}.json`, text),
  );
  const title = printable(`${label}: ${original.source.name} ↔ ${check.name}`);
  await vscode.commands.executeCommand('vscode.diff', left, right, title);
}
