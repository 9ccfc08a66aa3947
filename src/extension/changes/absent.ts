// The features that a source or an older version has, and a file lacks.
import type * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import { plural } from '../../base/plain-text';
import type { Explainer } from '../../changes/explain/explainer';
import type { Original } from '../../changes/originals/original';
import { indent } from '../../json/indent';
import { nounFor } from '../../registry/source';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { giveUp, keepOpen } from './changed-feature';
import { type Selection, assertCurrent } from './selection';

/** This ends the command if one of them is unavailable, or if the text is edited while they are read. */
export function originalsOfAbsent(services: Services, selection: Selection): Promise<Original[]> {
  const { check, absent } = selection;
  return withProgress('Reading the originals', async ({ signal }) => {
    const originals: Original[] = [];
    const pacer = new Pacer(signal);
    for (const { source, entry } of absent) {
      if (pacer.isDue) await pacer.pause();
      originals.push((await check.originalsOf(source)).get(entry) ?? (await giveUp(services, check, source)));
    }
    signal.throwIfAborted();
    assertCurrent(selection);
    return originals;
  });
}

/** Shows them as JSON, read-only. */
export async function viewAbsent(
  services: Services,
  selection: Selection,
  options: vscode.TextDocumentShowOptions = {},
): Promise<void> {
  const originals = await originalsOfAbsent(services, selection);
  if (originals.length === 0) throw new InputError('nothing here is missing from the file');
  const { explainer } = selection.check;
  const [{ label, source }] = originals;
  const texts = originals.map((original) => textToShow(explainer, original));
  const [name, text] =
    texts.length === 1 ? [label, texts[0]] : [plural(texts.length, nounFor(source)), `[${texts.join()}]`];
  await keepOpen(selection.check);
  await services.previews.show(`${name} (${source.name}).json`, indent(text), options);
}

/** As it would be inserted or, where it cannot be, as its source has it. */
function textToShow(explainer: Explainer, original: Original): string {
  if (nounFor(original.source) === 'record') return original.propertiesText;
  try {
    return explainer.inFileTerms(original);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `{"type":"Feature","properties":${original.propertiesText},"geometry":${JSON.stringify(original.geometry())}}`;
  }
}
