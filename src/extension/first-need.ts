import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { GEOJSON_HINT } from '../features/hint';
import { REGISTRY_FILE, findRegistry } from '../registry/location';
import { JSON_LANGUAGES, activeTabUri, isCheckable, isJsonOnDisk, isTooLargeForEditor } from './checks/tabs';
import { textOf } from './text/document-text';

// A longer document is left to the checks, which search it in slices.
const LONGEST_SEARCHED = 256 * 1024;

/**
 * Calls `start` when there may be something to show unasked: a registry, or JSON with features. It errs toward
 * calling, and never calls before it has returned or after it is disposed.
 */
export function onFirstNeed(start: () => void): vscode.Disposable {
  let isWaiting = true;
  const startIf = (isNeeded: boolean): void => {
    if (isNeeded && isWaiting) start();
  };
  const lookAtFolders = (): void => startIf((vscode.workspace.workspaceFolders ?? []).some(hasRegistry));
  const lookAt = (document: vscode.TextDocument): void => startIf(mayHoldFeatures(document));

  async function lookAtTab(): Promise<void> {
    const uri = activeTabUri();
    startIf(uri !== undefined && isJsonOnDisk(uri) && (await isTooLargeForEditor(uri)));
  }

  queueMicrotask(() => {
    lookAtFolders();
    vscode.workspace.textDocuments.forEach(lookAt);
    void lookAtTab();
  });
  const registries = vscode.workspace.createFileSystemWatcher(`**/${REGISTRY_FILE}`, false, true, true);
  return vscode.Disposable.from(
    { dispose: () => (isWaiting = false) },
    registries,
    registries.onDidCreate(() => startIf(true)),
    vscode.workspace.onDidChangeWorkspaceFolders(lookAtFolders),
    vscode.workspace.onDidOpenTextDocument(lookAt),
    vscode.workspace.onDidChangeTextDocument(({ document }) => lookAt(document)),
    vscode.window.tabGroups.onDidChangeTabs(lookAtTab),
  );
}

function hasRegistry({ uri }: vscode.WorkspaceFolder): boolean {
  return findRegistry(uri.fsPath) !== undefined;
}

function mayHoldFeatures(document: vscode.TextDocument): boolean {
  if (!isCheckable(document)) return false;
  const isUnderRegistry = document.uri.scheme === 'file' && findRegistry(dirname(document.uri.fsPath)) !== undefined;
  if (isUnderRegistry || !JSON_LANGUAGES.includes(document.languageId)) return isUnderRegistry;
  return textOf(document).length > LONGEST_SEARCHED || GEOJSON_HINT.test(document.getText());
}
