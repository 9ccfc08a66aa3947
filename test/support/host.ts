// For tests that run inside the extension host.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { eventually } from './editor/eventually';

export const REGISTRY = '.fingerprints.jsonl';

/** The library, as another extension would get it. */
export const library = () => vscode.extensions.getExtension('data-fingerprint.data-fingerprint').activate();

/** One of the workspace's two folders. */
export function folder(index = 0) {
  const file = (name) => path.join(vscode.workspace.workspaceFolders[index].uri.fsPath, name);
  return {
    file,
    async open(name, content) {
      fs.writeFileSync(file(name), content);
      return vscode.window.showTextDocument(vscode.Uri.file(file(name)), { preview: false });
    },
    register: async (data, options = {}) =>
      (await library()).register(data, {
        registry: file(REGISTRY),
        source: 'official',
        ifExists: 'replace',
        ...options,
      }),
  };
}

/** Closes every editor, unsaved or not, and removes both registries. */
export async function reset() {
  for (const document of vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty)) {
    await vscode.window.showTextDocument(document);
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  }
  await vscode.commands.executeCommand('workbench.action.closeAllEditors');
  for (const index of [0, 1]) fs.rmSync(folder(index).file(REGISTRY), { force: true });
}

export function rangeOfText(document, text) {
  const offset = document.getText().indexOf(text);
  if (offset < 0) throw new Error(`The document has no ${text}`);
  return new vscode.Range(document.positionAt(offset), document.positionAt(offset + text.length));
}

/** The Markdown of the hovers over a text, with its character references read. */
export async function hoverOver(document, text) {
  const { start } = rangeOfText(document, text);
  const hovers = await vscode.commands.executeCommand('vscode.executeHoverProvider', document.uri, start);
  const markdown = hovers.flatMap(({ contents }) => contents.map(({ value }) => value)).join('\n');
  return markdown.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
}

/** The title of the hover on the feature that has a text. */
export const statusAt = async (document, text) => /^\*\*(.*?)\*\*/m.exec(await hoverOver(document, text))?.[1];

export const becomes = (document, text, status) =>
  eventually(async () => assert.equal(await statusAt(document, text), status));

export const replace = (editor, text, by) =>
  editor.edit((edit) => edit.replace(rangeOfText(editor.document, text), by));
