import * as vscode from 'vscode';
import { fileChunks } from '../../base/chunks';
import { errorCode } from '../../base/errors';
import { GEOJSON_HINT } from '../../features/hint';
import { inform, showError, warn } from '../messages';
import type { Services } from '../services';
import type { Check } from './check';
import { DocumentCheck } from './document-check';
import { activeTabUri, isJsonOnDisk, isTooLargeForEditor, urisInTabs } from './tabs';

/** The editor opens Windows-1252 as UTF-8, which turns accents into U+FFFD and their features into false alarms. */
export function followEncodings({ checks }: Services): vscode.Disposable {
  const seen = new WeakSet<Check>();
  return checks.onDidChange((check) => {
    if (!(check instanceof DocumentCheck) || !check.analysis?.sources.length || seen.has(check)) return;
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

/** Checks from disk the GeoJSON that is opened in a tab but is too large to reach us as a document. */
export function followLargeFiles({ checks }: Services): vscode.Disposable {
  const started = new Map<string, Check | undefined>();

  async function followTabs(): Promise<void> {
    const inTabs = urisInTabs();
    for (const [key, check] of started) {
      if (inTabs.has(key)) continue;
      started.delete(key);
      if (check) checks.remove(check);
    }
    const uri = activeTabUri();
    if (!uri || !isJsonOnDisk(uri) || checks.get(uri) || started.has(uri.toString())) return;
    started.set(uri.toString(), undefined);
    if (!(await isTooLargeForEditor(uri)) || !(await startsLikeGeoJson(uri.fsPath)) || checks.get(uri)) return;
    const check = checks.addFile(uri, {}, { isForTab: true });
    started.set(uri.toString(), check);
    const why = `${check.name} is over the editor's 50 MB limit, so it has no icons or hovers. It is checked as saved.`;
    if (await inform(why, 'Show Results')) await vscode.commands.executeCommand('fingerprint.features.focus');
  }

  void followTabs();
  return vscode.window.tabGroups.onDidChangeTabs(followTabs);
}

async function startsLikeGeoJson(path: string): Promise<boolean> {
  for await (const chunk of fileChunks(path)) return GEOJSON_HINT.test(chunk.toString('latin1'));
  return false;
}
