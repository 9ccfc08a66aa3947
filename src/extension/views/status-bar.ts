import * as vscode from 'vscode';
import type { Services } from '../services';
import { asMarkdown } from '../text/inert';
import { type Headline, headlineOf } from './wording';

const ICONS: Record<Headline['state'], string> = {
  busy: 'loading~spin',
  failed: 'error',
  neutral: 'circle-outline',
  incomplete: 'warning',
  'all match': 'verified-filled',
  'some differ': 'unverified',
};

export function registerStatusBar({ checks, registries }: Services): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('fingerprint.status', vscode.StatusBarAlignment.Left);
  item.name = 'Fingerprint';
  item.command = 'fingerprint.features.focus';

  function update(): void {
    const check = checks.active;
    if (!check?.isShown) return item.hide();
    const { state, text, detail } = headlineOf(check);
    item.text = `$(${ICONS[state]}) ${text}`;
    item.tooltip = new vscode.MarkdownString(asMarkdown(detail));
    item.accessibilityInformation = { label: `Fingerprint: ${text}. ${detail}` };
    item.backgroundColor = state === 'failed' ? new vscode.ThemeColor('statusBarItem.errorBackground') : undefined;
    item.show();
  }

  return vscode.Disposable.from(
    item,
    checks.onDidChange(update),
    registries.onDidChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.tabGroups.onDidChangeTabs(update),
  );
}
