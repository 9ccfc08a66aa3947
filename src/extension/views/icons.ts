import * as vscode from 'vscode';
import type { Mark } from '../../documents/review/marks';

export function iconOf({ extensionUri }: vscode.ExtensionContext, mark: Mark): { light: vscode.Uri; dark: vscode.Uri } {
  const file = (theme: string): vscode.Uri =>
    vscode.Uri.joinPath(extensionUri, 'media', 'status', `${mark}-${theme}.svg`);
  return { light: file('light'), dark: file('dark') };
}
