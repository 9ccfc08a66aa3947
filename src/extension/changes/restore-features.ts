import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import { quoted } from '../../base/plain-text';
import type { Original } from '../../changes/originals/original';
import type { Splice } from '../../changes/restore/patch';
import type { Part } from '../../changes/restore/restore';
import { DocumentCheck } from '../checks/document-check';
import { inform } from '../messages';
import type { Services } from '../services';
import { rangeOf } from '../text/document-text';
import { originalsOfAbsent } from './absent';
import { originalsOfChanged } from './changed-feature';
import { type Selection, assertCurrent, selectionsIn } from './selection';

/** Puts back a part of each changed feature, and inserts each absent one. It is one edit, or none at all. */
export async function restoreFeatures(services: Services, part: Part, args: unknown[]): Promise<void> {
  const selections = await selectionsIn(services, args);
  await apply(services, selections, part);
}

export async function insertAbsent(services: Services, args: unknown[]): Promise<void> {
  const selections = await selectionsIn(services, args);
  const onlyAbsent = selections.map((selection) => ({ ...selection, changed: [] }));
  await apply(services, onlyAbsent, 'both');
}

async function apply(services: Services, all: Selection[], part: Part): Promise<void> {
  const selections = all.filter(({ changed, absent }) => changed.length + absent.length > 0);
  if (selections.length === 0) throw new InputError('there is no change here to restore');
  const edit = new vscode.WorkspaceEdit();
  let inserted: { document: vscode.TextDocument; start: number } | undefined;
  for (const selection of selections) {
    const { check } = selection;
    if (!(check instanceof DocumentCheck)) {
      throw new InputError(`${check.name} is read from disk; only JSON and tables that are open as text can be edited`);
    }
    const splices = await restoreSplices(services, check, selection, part);
    if (selection.absent.length > 0) {
      const originals = await originalsOfAbsent(services, selection);
      const { explainer } = check;
      const texts = originals.map((original) => explainer.inFileTerms(original));
      splices.push(check.analysis!.insertEdit(texts));
      inserted = { document: check.document, start: splices.at(-1)!.start };
    }
    for (const { start, end, text } of splices) {
      if (start < end || text !== '') edit.replace(check.uri, rangeOf(check.document, start, end), text);
    }
  }
  selections.forEach(assertCurrent);
  if (edit.size === 0) {
    void inform(`There is no change to its ${part} to undo.`);
    return;
  }
  if (!(await vscode.workspace.applyEdit(edit))) throw new InputError('the document could not be edited');
  // What is inserted goes at the end, where nobody is looking.
  const editor = vscode.window.visibleTextEditors.find(({ document }) => document === inserted?.document);
  editor?.revealRange(rangeOf(editor.document, inserted!.start), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

async function restoreSplices(
  services: Services,
  check: DocumentCheck,
  selection: Selection,
  part: Part,
): Promise<Splice[]> {
  const originals = await originalsOfChanged(services, selection, part);
  const splices: Splice[] = [];
  const pacer = new Pacer();
  for (const [i, index] of selection.changed.entries()) {
    if (pacer.isDue) await pacer.pause();
    assertCurrent(selection);
    splices.push(spliceFor(check, index, originals[i], part));
  }
  return splices;
}

function spliceFor(check: DocumentCheck, index: number, original: Original, part: Part): Splice {
  const analysis = check.analysis!;
  try {
    return analysis.restoreEdit(index, check.explainer.repairOf(analysis.feature(index)!, original, part));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${quoted(analysis.label(index))} cannot be restored: ${error.reason}`);
  }
}
