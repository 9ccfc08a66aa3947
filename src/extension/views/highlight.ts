import * as vscode from 'vscode';
import { DocumentCheck } from '../checks/document-check';
import { reveal } from '../checks/reveal';
import type { TargetFeature } from '../checks/targets';
import type { Services } from '../services';

let highlight: vscode.Disposable | undefined;

/** Goes to a feature and tints its text until the cursor leaves: in a minified file, a cursor alone shows nothing. */
export async function revealAndHighlight(
  { previews }: Services,
  target: TargetFeature,
  options: vscode.TextDocumentShowOptions = {},
): Promise<void> {
  const { check, index } = target;
  const { version } = check;
  await reveal(target, previews, options);
  clearHighlight();
  if (!(check instanceof DocumentCheck) || check.version !== version) return;

  const range = check.rangeOf(index);
  const tint = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor('editor.findMatchHighlightBackground'),
    outlineColor: new vscode.ThemeColor('contrastActiveBorder'),
    outlineStyle: 'dotted',
    outlineWidth: '1px',
  });
  for (const editor of vscode.window.visibleTextEditors) {
    if (editor.document === check.document) editor.setDecorations(tint, [range]);
  }
  highlight = vscode.Disposable.from(
    tint,
    vscode.workspace.onDidChangeTextDocument(({ document }) => document === check.document && clearHighlight()),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor, selections }) => {
      if (textEditor.document === check.document && !selections[0].active.isEqual(range.start)) clearHighlight();
    }),
  );
}

export function clearHighlight(): void {
  highlight?.dispose();
  highlight = undefined;
}
