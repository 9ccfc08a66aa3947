import * as vscode from 'vscode';
import type { Insertion } from '../../documents/values/insert';
import { JSON_LANGUAGES } from '../checks/tabs';
import { copy } from '../commands';
import { inform, warn } from '../messages';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { textOf } from '../text/document-text';
import { assertUnchanged, copyOf } from './picked';

/** Puts the hashes where the cursors are now, one at each if they are as many. No text is replaced. */
export async function insertHashes(services: Services, from: vscode.TextDocument, hashes: string[]): Promise<void> {
  const editor = vscode.window.activeTextEditor ?? (await vscode.window.showTextDocument(from));
  const { document } = editor;
  const offsets = editor.selections.map(({ end }) => document.offsetAt(end)).sort((a, b) => a - b);
  const cursors = offsets.map((offset, index) => ({
    offset,
    hashes: offsets.length === hashes.length ? [hashes[index]] : hashes,
  }));
  const insertions = JSON_LANGUAGES.includes(document.languageId)
    ? await planForJson(services, document, cursors)
    : cursors.map((cursor) => ({ offset: cursor.offset, text: cursor.hashes.join('\n') }));
  if (!insertions) {
    await copy(hashes.join('\n'));
    void inform('A hash at the cursor would make the JSON invalid, so it was copied instead.');
    return;
  }
  const isDone = await editor.edit((edit) => {
    for (const { offset, text } of insertions) edit.insert(document.positionAt(offset), text);
  });
  if (!isDone) void warn('The hash could not be inserted, as this editor cannot be changed now.');
}

function planForJson(
  { threads }: Services,
  document: vscode.TextDocument,
  cursors: { offset: number; hashes: string[] }[],
): Promise<Insertion[] | undefined> {
  const { version, languageId } = document;
  return withProgress('Inserting', async ({ signal }) => {
    const text = await copyOf(document, 0, textOf(document).length, signal);
    const insertions = await threads.run(
      'planInsertions',
      { text, hasLines: languageId === 'jsonl', cursors },
      { signal },
    );
    assertUnchanged({ document, version });
    return insertions;
  });
}
