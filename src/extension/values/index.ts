import * as vscode from 'vscode';
import { Threads } from '../../verify/values/threads';
import { command } from '../commands';
import type { Services } from '../services';
import { compareCanonicalText } from './canonical-text';
import { findHash } from './find';
import { hashFile } from './hash-file';
import { hashSelection } from './hash-selection';
import { hashSelectionWith } from './hash-with';
import { registerValueHover } from './hover';
import { identifyHash } from './identify';
import { registerValue } from './register-value';

export function registerValueCommands(shared: Services): vscode.Disposable {
  const services = { ...shared, threads: new Threads() };
  return vscode.Disposable.from(
    services.threads,
    registerValueHover(services),
    command('hashSelection', () => hashSelection(services)),
    command('hashSelectionWith', () => hashSelectionWith(services)),
    command('hashFile', (argument) => hashFile(services, argument)),
    command('identify', (argument) => identifyHash(services, argument)),
    command('find', (argument) => findHash(services, argument)),
    command('compareCanonicalText', () => compareCanonicalText(services)),
    command('registerValue', () => registerValue(services)),
  );
}
