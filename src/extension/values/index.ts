import * as vscode from 'vscode';
import { command } from '../commands';
import type { Services } from '../services';
import { compareCanonicalText, showSchemesSideBySide } from './canonical-text';
import { findHash } from './find';
import { hashFile } from './hash-file';
import { hashSelection, hashSelectionWith } from './hash-selection';
import { hashHovered, turnOffHover } from './hover';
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
    command('compareSchemes', () => showSchemesSideBySide(services)),
    command('hashHovered', (argument) => hashHovered(services, argument)),
    command('turnOffHover', turnOffHover),
    command('registerValue', () => registerValue(services)),
  );
}
