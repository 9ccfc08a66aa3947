import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { indent } from '../../json/indent';
import type { Previews } from '../text/previews';
import { DocumentCheck } from './document-check';
import type { TargetFeature } from './targets';

/** Shows a feature in its text or, where its file has no text to show, as GeoJSON in a preview. */
export async function reveal(
  { check, index }: TargetFeature,
  previews: Previews,
  options: vscode.TextDocumentShowOptions = {},
): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === check.uri.toString(),
  );
  const show = { viewColumn: shown?.viewColumn, ...options };
  if (check instanceof DocumentCheck) {
    const { start } = check.rangeOf(index);
    await vscode.window.showTextDocument(check.document, { ...show, selection: new vscode.Range(start, start) });
    return;
  }
  const analysis = check.analysis!;
  const { line, column = 1 } = analysis.placeOf(index);
  if (line !== undefined && !analysis.input.isUnpacked) {
    // Unlike `showTextDocument`, this opens files that are too large for extensions.
    const selection = new vscode.Range(line - 1, column - 1, line - 1, column - 1);
    await vscode.commands.executeCommand('vscode.open', check.uri, { ...show, selection });
    return;
  }
  const text = analysis.textOf(index);
  if (text === undefined) throw new InputError('the file is too large to keep this feature in memory');
  await previews.show(`${analysis.label(index)}.json`, indent(text), options);
}
