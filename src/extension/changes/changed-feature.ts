import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import { printable } from '../../base/plain-text';
import type { Original } from '../../changes/originals/original';
import { type Part, restoredTo } from '../../changes/restore/restore';
import { meaningOf } from '../../documents/review/marks';
import type { FeatureSource } from '../../registry/source';
import { isChanged } from '../../verdicts/status';
import type { Check } from '../checks/check';
import { targetFeature } from '../checks/targets';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { offerToLocate } from './locate';
import { type Selection, assertCurrent } from './selection';

/**
 * For each changed feature of a selection, the original that restoring `part` would give. This ends the command if
 * one of them is unavailable, or if the text is edited while they are read.
 */
export function originalsOfChanged(services: Services, selection: Selection, part: Part): Promise<Original[]> {
  const { check, changed } = selection;
  const analysis = check.analysis!;
  const { explainer } = check;
  return withProgress('Reading the originals', async ({ signal }) => {
    const originals: Original[] = [];
    const pacer = new Pacer(signal);
    for (const index of changed) {
      if (pacer.isDue) await pacer.pause();
      assertCurrent(selection);
      const verdict = analysis.verdict(index);
      const explanation = await explainer.explain(analysis.feature(index)!, verdict);
      signal.throwIfAborted();
      const original = restoredTo(verdict.status, part, explanation);
      originals.push(original ?? (await giveUp(services, check, analysis.sources[verdict.source])));
    }
    assertCurrent(selection);
    return originals;
  });
}

/** Ends a command that needs an original which is not there. */
export async function giveUp(services: Services, check: Check, source: FeatureSource): Promise<never> {
  const { whyUnavailable } = await check.originalsOf(source);
  if (!check.registry) throw new InputError(whyUnavailable);
  offerToLocate(services, { registry: check.registry, source }, whyUnavailable);
  throw new vscode.CancellationError();
}

/** Opens a changed feature beside its original, which in a comparison is its old version. */
export async function compareWithOriginal(services: Services, argument: unknown): Promise<void> {
  const { check, index } = await targetFeature(services.checks, argument);
  const analysis = check.analysis!;
  const verdict = analysis.verdict(index);
  if (!isChanged(verdict.status)) {
    const mark = services.explanations.marksOf(check).of(index);
    throw new InputError(`this is not a changed feature. ${meaningOf(mark)}`);
  }
  const selection = { check, version: check.version, changed: [index], absent: [] };
  const [original] = await originalsOfChanged(services, selection, 'both');
  const label = analysis.label(index);
  const texts = check.explainer.sideBySide(original, analysis.feature(index)!);
  const [left, right] = texts.map((text) => services.previews.add(`${label}.json`, text));
  const title = printable(`${label}: ${original.source.name} ↔ ${check.name}`);
  await keepOpen(check);
  await vscode.commands.executeCommand('vscode.diff', left, right, title);
}

/** Whatever is opened next would take the place of a file that is only being previewed, and so end its check. */
export async function keepOpen({ uri }: Check): Promise<void> {
  const previews = vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.filter(({ isPreview }) => isPreview));
  const own = previews.find(
    ({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString(),
  );
  if (!own) return;
  const options = { preview: false, preserveFocus: true, viewColumn: own.group.viewColumn };
  await vscode.commands.executeCommand('vscode.open', uri, options);
}
