import * as vscode from 'vscode';
import { command } from '../commands';
import type { Services } from '../services';
import { askAndImport } from './import-source';
import { askAndPublish } from './publish-source';

export function registerTrust(services: Services): vscode.Disposable {
  return vscode.Disposable.from(
    command('publishSource', (argument) => askAndPublish(services, argument)),
    command('importSource', (argument) => askAndImport(services, argument)),
  );
}
