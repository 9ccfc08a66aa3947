import * as vscode from 'vscode';

const MESSAGE_MS = 2000;

export async function copy(text: unknown): Promise<void> {
  if (typeof text !== 'string') return;
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage('$(check) Copied', MESSAGE_MS);
}
