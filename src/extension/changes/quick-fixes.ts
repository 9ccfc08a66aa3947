import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { type Part, RESTORABLE, restore, restoredTo } from '../../changes/restore/restore';
import { indexesBetween } from '../../documents/marks';
import { DocumentCheck } from '../checks/document-check';
import { JSON_LANGUAGES } from '../checks/tabs';
import { inform } from '../messages';
import type { Services } from '../services';
import { rangeOf } from '../text/document-text';
import { type Action, COMPARE, RESTORES } from './actions';
import { changedFeature } from './changed-feature';

/** The fixes are commands, so that no original is read until one is chosen. */
export function registerQuickFixes({ checks }: Services): vscode.Disposable {
  const provider: vscode.CodeActionProvider = {
    provideCodeActions(document, { start }) {
      const analysis = checks.ofDocument(document)?.analysis;
      const offset = document.offsetAt(start);
      const index = analysis && indexesBetween(analysis, offset, offset).at(-1);
      const parts = index === undefined ? undefined : RESTORABLE[analysis!.status(index)];
      if (!parts) return [];
      const fixFor = (action: Action, i: number): vscode.CodeAction => ({
        title: action.title,
        kind: vscode.CodeActionKind.QuickFix,
        isPreferred: i === 0 && parts.length === 1,
        command: { ...action, arguments: [{ uri: document.uri.toString(), index }] },
      });
      return [...parts.map((part) => RESTORES[part]), COMPARE].map(fixFor);
    },
  };
  return vscode.languages.registerCodeActionsProvider([...JSON_LANGUAGES, 'plaintext'], provider, {
    providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
  });
}

export async function restorePart(services: Services, part: Part, argument: unknown): Promise<void> {
  const { check, index, original, checker } = await changedFeature(services, argument, (explanation, status) =>
    restoredTo(status, part, explanation),
  );
  if (!(check instanceof DocumentCheck)) throw new InputError('only JSON that is open in the editor can be restored');
  const { document } = check;
  const analysis = check.analysis!;
  const start = analysis.table.start(index);
  const line = document.lineAt(document.positionAt(start));
  const margin = line.text.slice(0, line.firstNonWhitespaceCharacterIndex);
  const splice = restore(analysis.textOf(index), original, checker, { part, margin });
  if (!splice) throw new InputError('no edit would make this feature match; compare it with the authoritative one');
  if (splice.start === splice.end && splice.text === '') {
    void inform(`There is no change to its ${part} to undo.`);
    return;
  }
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, rangeOf(document, start + splice.start, start + splice.end), splice.text);
  if (!(await vscode.workspace.applyEdit(edit))) throw new InputError('the document could not be edited');
}
