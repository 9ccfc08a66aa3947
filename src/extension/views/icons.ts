import * as vscode from 'vscode';
import type { Status } from '../../verdicts/status';

/** `neutral` stands for any status while nothing is registered. */
export type IconName = Status | 'neutral' | 'missing';

export function iconOf(
  { extensionUri }: vscode.ExtensionContext,
  mark: IconName,
): { light: vscode.Uri; dark: vscode.Uri } {
  const file = (theme: string): vscode.Uri =>
    vscode.Uri.joinPath(extensionUri, 'media', 'status', `${mark}-${theme}.svg`);
  return { light: file('light'), dark: file('dark') };
}
