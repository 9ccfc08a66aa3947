import * as vscode from 'vscode';
import { fileChunks } from '../../formats/file-chunks';
import { errorCode } from '../../json/input-error';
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
  if (await isUtf8File(document.uri.fsPath)) return;
  const why = `${name} is not UTF-8, so its accented letters are misread here and their features cannot match.`;
  if (await warn(why, 'Reopen as Windows-1252')) {
    await vscode.workspace.openTextDocument(document.uri, { encoding: 'windows1252' });
  }
}

/** Chunk by chunk, as a whole large file would hold up the editor. One that cannot be read passes. */
async function isUtf8File(path: string): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of fileChunks(path)) decoder.decode(chunk, { stream: true });
    // Throws if the file ends inside a character.
    decoder.decode();
    return true;
  } catch (error) {
    return errorCode(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA';
  }
}
