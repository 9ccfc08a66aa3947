import * as vscode from 'vscode';
import { printable } from '../../json/plain-text';
import { sideBySide } from '../../verify/explain/side-by-side';
import type { Services } from '../services';
import { changedFeature } from './changed-feature';

export async function compareWithAuthoritative(services: Services, argument: unknown): Promise<void> {
  const { check, index, feature, original, checker } = await changedFeature(services, argument);
  const label = check.analysis!.label(index);
  const [left, right] = sideBySide(original, feature, checker.signer).map((text) =>
    services.previews.add(`${label}.json`, text),
  );
  const title = printable(`${label}: ${original.source.name} ↔ ${check.name}`);
  await vscode.commands.executeCommand('vscode.diff', left, right, title);
}
