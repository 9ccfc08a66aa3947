import * as vscode from 'vscode';
import { command } from '../commands';
import type { Services } from '../services';
import { compareCanonicalText } from './canonical-text';
import { findHash } from './find';
import { hashFile } from './hash-file';
import { hashSelection } from './hash-selection';
import { hashSelectionWith } from './hash-with';
import { identifyHash } from './identify';
import { registerValue } from './register-value';

export function registerValueCommands(services: Services): vscode.Disposable {
  return vscode.Disposable.from(
    command('hashSelection', () => hashSelection(services)),
    command('hashSelectionWith', () => hashSelectionWith(services)),
    command('hashFile', (argument) => hashFile(services, argument)),
    command('identify', (argument) => identifyHash(services, argument)),
    command('find', (argument) => findHash(services, argument)),
    command('compareCanonicalText', () => compareCanonicalText(services)),
    command('registerValue', () => registerValue(services)),
  );
}
