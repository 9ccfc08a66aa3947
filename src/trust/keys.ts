import { mkdir, readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { fileChunks } from '../base/chunks';
import { InputError, inFile } from '../base/errors';
import { replaceFile, unlessAbsent } from '../base/replace-file';
import { collect, toUtf8 } from '../json/decode';
import { NAMESPACE } from './ssh';

/** Lines of an allowed-signers file, as ssh-keygen(1) defines it: names, options and a public key. */
export type Keys = string[];

const KEY = /(?:^|\s)((?:sk-)?(?:ssh|ecdsa)-[\w@.-]+\s+AAAA[\w+/]+=*)/;

/** Reads a public key, or an allowed-signers file. */
export async function readKeys(path: string): Promise<Keys> {
  try {
    const text = await readText(path);
    if (text.includes('PRIVATE KEY')) throw new InputError('this is a private key; give the public one, its .pub file');
    const keys = keysIn(text, basename(path, '.pub'));
    if (keys.length > 0) return keys;
    throw new InputError('this is neither an OpenSSH public key nor an allowed-signers file');
  } catch (error) {
    throw inFile(path, error);
  }
}

/** The user's own list, shared by the command line and the editor. No workspace or setting has a say in where it is. */
export function trustedKeysPath(): string {
  const { FINGERPRINT_SIGNERS, XDG_CONFIG_HOME, APPDATA } = process.env;
  if (FINGERPRINT_SIGNERS) return resolve(FINGERPRINT_SIGNERS);
  const settings = process.platform === 'win32' ? APPDATA : XDG_CONFIG_HOME;
  return join(settings && isAbsolute(settings) ? settings : join(homedir(), '.config'), NAMESPACE, 'allowed_signers');
}

export async function trustedKeys(): Promise<Keys> {
  const path = trustedKeysPath();
  try {
    return keysIn((await readText(path).catch(unlessAbsent)) ?? '', 'unnamed');
  } catch (error) {
    throw inFile(path, error);
  }
}

/** Adds a line to the user's list, and says whether it is new there. */
export async function trustKey(line: string): Promise<boolean> {
  if ((await trustedKeys()).includes(line)) return false;
  const path = trustedKeysPath();
  await mkdir(dirname(path), { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw inFile(path, error);
  });
  await replaceFile(path, async (target) => {
    const before = (await readText(target).catch(unlessAbsent)) ?? '';
    if (keysIn(before, 'unnamed').includes(line)) return undefined;
    return [Buffer.from(`${before.replace(/[^\n]$/, '$&\n')}${line}\n`)];
  });
  return true;
}

/** The keys in `~/.ssh`, by name alone: the private half, or the public one where an agent must have the other. */
export async function ownKeyFiles(): Promise<string[]> {
  const folder = join(homedir(), '.ssh');
  const names = await readdir(folder).catch((): string[] => []);
  return names
    .filter((name) => name.endsWith('.pub'))
    .map((name) => join(folder, names.includes(basename(name, '.pub')) ? basename(name, '.pub') : name));
}

export async function readText(path: string): Promise<string> {
  return (await collect(toUtf8(fileChunks(path), () => undefined))).toString();
}

function keysIn(text: string, fallbackName: string): Keys {
  return text.split(/[\r\n]/).flatMap((untrimmed) => {
    const line = untrimmed.trim();
    const found = line.startsWith('#') ? null : KEY.exec(line);
    if (!found) return [];
    if (found.index > 0) return [line];
    // A bare key is named by its comment, less whatever would make that a pattern or a list of names.
    const name = (line.slice(found[0].length).trim() || fallbackName).replace(/[^\p{L}\p{N}@.+-]+/gu, '_');
    return [`${name} namespaces="${NAMESPACE}" ${found[1]}`];
  });
}
