import { homedir } from 'node:os';
import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { ownKeyFiles } from '../../trust/keys';
import { type Publication, publishSource, sealPath } from '../../trust/publish';
import { PassphraseError } from '../../trust/ssh';
import { pickFile } from '../checks/targets';
import { chosen } from '../commands';
import { inform } from '../messages';
import { withProgress } from '../progress';
import { targetSource } from '../register/pick-source';
import type { Services } from '../services';
import { withoutIcons, withoutLinks } from '../text/inert';

const TITLE = 'Publish Source';
const LAST_KEY = 'lastSigningKey';

export async function askAndPublish({ registries, context }: Services, argument: unknown): Promise<void> {
  if (!vscode.workspace.isTrusted) throw new InputError('publishing runs ssh-keygen, so it needs a trusted workspace');
  const { registry, source } = await targetSource(registries, argument, 'Which source to publish?');
  const key = await pickKey(context.globalState.get<string>(LAST_KEY));
  const fileName = `${source.name.replace(/[^\p{L}\p{N}_-]+/gu, '-')}.fingerprints.jsonl`;
  const defaultUri = vscode.Uri.joinPath(registry.folder, fileName);
  const out = chosen(await vscode.window.showSaveDialog({ title: TITLE, saveLabel: 'Publish', defaultUri })).fsPath;

  const fingerprint = await publishWithPassphrase({ registry: registry.path, source: source.name, key, out });
  await context.globalState.update(LAST_KEY, key);
  const files = `${basename(out)} and ${basename(sealPath(out))}`;
  void inform(`Published "${source.name}". Share both ${files}. Your key is ${fingerprint}.`);
}

async function pickKey(last: string | undefined): Promise<string> {
  const files = new Set([...(last === undefined ? [] : [last]), ...(await ownKeyFiles())]);
  const items = [
    ...[...files].map((file) => ({
      label: `$(key) ${withoutIcons(basename(file))}`,
      description: withoutIcons(dirname(file)),
      file,
    })),
    {
      label: '$(folder-opened) Browse…',
      description: 'a private key, or the .pub of one in an agent',
      file: undefined,
    },
  ];
  const options = { title: TITLE, placeHolder: 'Which SSH key to sign with?' };
  const { file } = chosen(await vscode.window.showQuickPick(items, options));
  return file ?? (await pickFile('Sign with This Key', vscode.Uri.file(homedir()))).fsPath;
}

/** Asks only once the key has proved to be locked and in no agent. The answer goes to `ssh-keygen` and is not kept. */
async function publishWithPassphrase(publication: Publication, passphrase?: string): Promise<string> {
  try {
    return await withProgress(`Signing "${publication.source}"`, ({ signal }) =>
      publishSource({ ...publication, passphrase: passphrase ?? '', signal }),
    );
  } catch (error) {
    if (!(error instanceof PassphraseError)) throw error;
    if (process.platform === 'win32') {
      throw new InputError('the key has a passphrase; add it to the agent with ssh-add first', error.place);
    }
    const question = `Enter the passphrase for ${basename(publication.key)}.`;
    const prompt = withoutLinks(passphrase === undefined ? question : `That was not it. ${question}`);
    const answer = await vscode.window.showInputBox({ title: TITLE, prompt, password: true, ignoreFocusOut: true });
    return publishWithPassphrase(publication, chosen(answer));
  }
}
