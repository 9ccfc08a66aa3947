import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import * as vscode from 'vscode';
import { showError, warn } from '../messages';
import type { Services } from '../services';
import type { Check } from './check';
import { DocumentCheck } from './document-check';

/** The editor opens Windows-1252 as UTF-8, which turns accents into U+FFFD and their features into false alarms. */
export function followEncodings({ checks }: Services): vscode.Disposable {
  const seen = new WeakSet<Check>();
  return checks.onDidChange((check) => {
    if (!(check instanceof DocumentCheck) || !check.analysis || check.isNeutral || seen.has(check)) return;
    seen.add(check);
    if (check.analysis.count('match') < check.analysis.total) offerToReopen(check).catch(showError);
  });
}

async function offerToReopen({ document, name }: DocumentCheck): Promise<void> {
  if (document.uri.scheme !== 'file' || document.encoding !== 'utf8' || document.isDirty) return;
  const bytes = await readFile(document.uri.fsPath).catch(() => undefined);
  if (!bytes || isUtf8(bytes)) return;
  const why = `${name} is not UTF-8, so its accented letters are misread here and their features cannot match.`;
  if (await warn(why, 'Reopen as Windows-1252')) {
    await vscode.workspace.openTextDocument(document.uri, { encoding: 'windows1252' });
  }
}
