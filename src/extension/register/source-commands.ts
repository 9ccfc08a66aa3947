import { dirname, resolve } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { formatOptionsIn } from '../../formats/options';
import { removeFrom } from '../../project/sources';
import { describeSize } from '../../trust/describe';
import { DiskCheck } from '../checks/disk-check';
import { openCheck } from '../checks/open-check';
import { activeUri } from '../checks/tabs';
import { pickFile, stemOf, targetFile, uriIn } from '../checks/targets';
import { command } from '../commands';
import { confirm } from '../messages';
import type { Services } from '../services';
import { confirmReplacing } from './pick-destination';
import { targetSource } from './pick-source';
import { askAndRegister, registerFeatures, selectedFeatures, wholeFile } from './register-features';

export function registerSourceCommands(services: Services): vscode.Disposable {
  return vscode.Disposable.from(
    command('registerFile', (argument) => registerFile(services, argument)),
    command('registerSelection', () => registerSelection(services)),
    command('replaceSource', (argument) => replaceSource(services, argument)),
    command('removeSource', (argument) => removeSource(services, argument)),
  );
}

async function registerFile({ registries, checks }: Services, argument: unknown): Promise<void> {
  await registries.writable(uriIn(argument) ?? activeUri());
  const uri = await targetFile(argument, 'Register');
  const registry = await registries.writable(uri);
  const check = await openCheck(checks, uri);
  const layer = 'format' in check ? check.format.layer : undefined;
  const title = `Register ${check.name} as Authoritative`;
  await askAndRegister(wholeFile(check), registry, {
    title,
    suggestedName: layer ?? stemOf(uri),
    preferred: 'replace',
  });
}

async function registerSelection({ registries, checks }: Services): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) throw new InputError('select the features to register first');
  const { document, selections } = editor;
  const registry = await registries.writable(document.uri);
  if (checks.get(document.uri) instanceof DiskCheck) {
    throw new InputError('only features in JSON can be selected; register the whole file');
  }
  const check = checks.addDocument(document);
  if (!(await check.settled())) check.insist();
  await check.settled();
  const question = {
    title: 'Register the Selected Features',
    suggestedName: stemOf(document.uri),
    preferred: 'add',
  } as const;
  await askAndRegister(selectedFeatures(check, selections), registry, question);
}

async function replaceSource({ registries, checks }: Services, argument: unknown): Promise<void> {
  const { registry, source } = await targetSource(registries, argument, 'Which source to replace?', 'features');
  const recorded = source.file && vscode.Uri.file(resolve(dirname(registry.path), source.file.path));
  const isInWorkspace = recorded && vscode.workspace.getWorkspaceFolder(recorded);
  const uri = await pickFile('Replace With', isInWorkspace ? recorded : registry.folder);
  await confirmReplacing(source);
  const destination = { registry: registry.path, source: source.name, ifExists: 'replace' } as const;
  // A check that is open already may be of another layer.
  const format = uri.fsPath === recorded?.fsPath ? formatOptionsIn(source.file) : {};
  const check = await openCheck(checks, uri, { ...format, at: undefined });
  await registerFeatures(wholeFile(check), registry, destination, source.rules);
}

async function removeSource({ registries }: Services, argument: unknown): Promise<void> {
  const { registry, source } = await targetSource(registries, argument, 'Which source to remove?');
  const detail = `Its ${describeSize(source)} will be deleted from the registry. No data file is touched.`;
  await confirm(`Remove the source "${source.name}"?`, detail, 'Remove');
  await removeFrom(registry.path, source.name);
  await registry.reload();
}
