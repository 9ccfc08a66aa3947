import * as vscode from 'vscode';
import { showError } from './messages';

/** Registers `fingerprint.NAME`. What it throws is shown as a message. Its arguments may come from anywhere. */
export function command(name: string, run: (...args: unknown[]) => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`fingerprint.${name}`, async (...args: unknown[]) => {
    try {
      return await run(...args);
    } catch (error) {
      return showError(error);
    }
  });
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
