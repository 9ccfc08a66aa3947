import * as vscode from 'vscode';
import { fileChunks } from '../../base/chunks';
import { GEOJSON_HINT } from '../../features/hint';
import { inform } from '../messages';
import type { Services } from '../services';
import type { Check } from './check';
import { activeTabUri, isJsonOnDisk, isTooLargeForEditor, urisInTabs } from './tabs';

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
