import * as vscode from 'vscode';
import { showError } from './messages';

type Handler = (...args: unknown[]) => unknown;

const handlers = new Map<string, Handler>();

/** Says what `fingerprint.NAME`, which `extension.ts` has registered, does. Its arguments may come from anywhere. */
export function command(name: string, run: Handler): vscode.Disposable {
  handlers.set(`fingerprint.${name}`, run);
  return { dispose: () => handlers.delete(`fingerprint.${name}`) };
}

/** What the command throws is shown as a message. */
export async function runCommand(id: string, args: unknown[]): Promise<unknown> {
  try {
    return await handlers.get(id)!(...args);
  } catch (error) {
    return showError(error);
  }
}

/** What the user chose. If she chose nothing, this ends the command quietly. */
export function chosen<T>(choice: T | undefined): T {
  if (choice === undefined) throw new vscode.CancellationError();
  return choice;
}

const contextValues = new Map<string, string>();

/** Sets `fingerprint.NAME` for the manifest's `when` clauses. */
export function setContext(name: string, value: boolean | number[]): void {
  if (contextValues.get(name) === String(value)) return;
  contextValues.set(name, String(value));
  void vscode.commands.executeCommand('setContext', `fingerprint.${name}`, value);
}

const MESSAGE_MS = 2000;

export async function copy(text: unknown): Promise<void> {
  if (typeof text !== 'string') return;
  await vscode.env.clipboard.writeText(text);
  vscode.window.setStatusBarMessage('$(check) Copied', MESSAGE_MS);
}
