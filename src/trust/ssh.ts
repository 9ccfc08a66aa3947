import type { SpawnOptions } from 'node:child_process';
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { untilCleared } from '../base/clean-up';
import { InputError, errorCode } from '../base/errors';

/** Keeps a signature made for git, or anything else, from counting here. */
export const NAMESPACE = 'data-fingerprint';

const NEEDS_OPENSSH = 'signed sources need ssh-keygen, from OpenSSH 8.2 or later';

export interface KeyHolder {
  /** What the user's own list of keys calls it. */
  name: string;
  /** The key's fingerprint, as `SHA256:…`. */
  key: string;
}

/** The key is locked, no agent holds it, and the passphrase was not the right one. */
export class PassphraseError extends InputError {}

export interface UnlockOptions {
  /** Given, even empty, it keeps `ssh-keygen` from asking on the terminal. */
  passphrase?: string;
  /** A hardware key or an agent may wait for the user for ever. */
  signal?: AbortSignal;
}

/** Returns the signature in base64. */
export function sign(text: Buffer[], keyFile: string, { passphrase, signal }: UnlockOptions): Promise<string> {
  return inScratchFolder(async (cwd) => {
    await writeFile(join(cwd, 'source'), text);
    const args = ['sign', '-n', NAMESPACE, '-f', resolve(keyFile), 'source'];
    const { isOk, errors } = await (passphrase === undefined
      ? run(args, { cwd, signal, stdio: ['inherit', 'pipe', 'pipe'] })
      : run(args, { cwd, signal, ...withNoTerminal() }, [Buffer.from(`${passphrase}\n`)]));
    const seal = isOk ? unarmoured(await readFile(join(cwd, 'source.sig'), 'utf8')) : undefined;
    if (seal !== undefined) return seal;
    const file = keyFile;
    if (/incorrect passphrase/.test(errors)) throw new PassphraseError('the passphrase is missing or wrong', { file });
    throw new InputError(`ssh-keygen cannot sign with this key: ${whyNotSigned(errors, keyFile)}`, { file });
  });
}

/** Who signed the text, if one line of an allowed-signers file vouches for the signature. */
export function signerOf(text: Buffer[], seal: string, allowed: string): Promise<KeyHolder | undefined> {
  return inScratchFolder(async (cwd) => {
    await writeFile(join(cwd, 'signature'), armoured(seal));
    await writeFile(join(cwd, 'allowed'), `${allowed}\n`);
    const files = ['-s', 'signature', '-f', 'allowed'];
    const found = await run(['find-principals', ...files], { cwd });
    const name = found.output.split(/\r?\n/).find((principal) => /^[^!]/.test(principal));
    if (!found.isOk || name === undefined) return undefined;
    const { isOk, output } = await run(['verify', '-n', NAMESPACE, '-I', name, ...files], { cwd }, text);
    const key = /SHA256:\S+(?=\s*$)/.exec(output)?.[0];
    return isOk && key !== undefined ? { name, key } : undefined;
  });
}

/** Whether the signature is one of this very text, by whatever key. */
export function isIntact(text: Buffer[], seal: string): Promise<boolean> {
  return inScratchFolder(async (cwd) => {
    await writeFile(join(cwd, 'signature'), armoured(seal));
    return (await run(['check-novalidate', '-n', NAMESPACE, '-s', 'signature'], { cwd }, text)).isOk;
  });
}

/** In a session of its own and with no helper to call, `ssh-keygen` reads a passphrase from standard input. */
function withNoTerminal(): SpawnOptions {
  // On Windows it reads only from a console, so there it is made to give up rather than wait for ever.
  const askpass = process.platform === 'win32' ? 'force' : 'never';
  return { detached: true, env: { ...process.env, DISPLAY: '', SSH_ASKPASS: '', SSH_ASKPASS_REQUIRE: askpass } };
}

function whyNotSigned(errors: string, keyFile: string): string {
  if (/UNPROTECTED PRIVATE KEY/.test(errors) && !keyFile.endsWith('.pub')) return 'others can read it; use chmod 600';
  if (keyFile.endsWith('.pub')) return 'no agent holds its private half; add that with ssh-add, or name it instead';
  return errors.trim().split(/\r?\n/).at(-1) || 'it was stopped';
}

/** Windows looks for a program in the working folder first, so that is never a folder of someone else's files. */
async function inScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'data-fingerprint-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  return work(folder).finally(remove).finally(untilCleared(remove));
}

interface ProgramResult {
  isOk: boolean;
  output: string;
  errors: string;
}

async function run(args: string[], options: SpawnOptions, input: Buffer[] = []): Promise<ProgramResult> {
  // Not at start-up, which it would slow for the many checks that meet no signature.
  const { spawn } = await import('node:child_process');
  return new Promise((done, fail) => {
    const child = spawn('ssh-keygen', ['-Y', ...args], { windowsHide: true, ...options });
    let output = '';
    let errors = '';
    child.stdout?.setEncoding('utf8').on('data', (text: string) => (output += text));
    child.stderr?.setEncoding('utf8').on('data', (text: string) => (errors += text));
    child.on('error', (error) => fail(errorCode(error) === 'ENOENT' ? new InputError(NEEDS_OPENSSH) : error));
    child.on('close', (code) => {
      if (/^usage: ssh-keygen/m.test(errors)) fail(new InputError(NEEDS_OPENSSH));
      else done({ isOk: code === 0, output, errors });
    });
    // It may refuse before it has read everything, and its exit code says so.
    if (child.stdin) pipeline(Readable.from(input), child.stdin).catch(() => undefined);
  });
}

// The layout is OpenSSH's PROTOCOL.sshsig: these six bytes, a 32-bit version, then the public key after its length.
const MAGIC = 'SSHSIG';
const KEY_LENGTH_AT = 10;
const KEY_AT = 14;
const ARMOURED = /^\s*-----BEGIN SSH SIGNATURE-----([\w\s+/=]+)-----END SSH SIGNATURE-----\s*$/;

/** The text of a `.sig` file. */
export function armoured(seal: string): string {
  return `-----BEGIN SSH SIGNATURE-----\n${seal.replace(/.{1,70}/g, '$&\n')}-----END SSH SIGNATURE-----\n`;
}

/** The base64 in a `.sig` file, if it is one. */
export function unarmoured(text: string): string | undefined {
  return ARMOURED.exec(text)?.[1].replace(/\s/g, '');
}

/** The public key that a signature names, in base64 as in a `.pub` file. Only a claim: nothing is checked here. */
export function claimedKey(seal: string): string | undefined {
  const bytes = Buffer.from(seal, 'base64');
  if (bytes.length <= KEY_AT || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) return undefined;
  const end = KEY_AT + bytes.readUInt32BE(KEY_LENGTH_AT);
  return end > KEY_AT && end < bytes.length ? bytes.toString('base64', KEY_AT, end) : undefined;
}

/** As `ssh-keygen -l` prints it. */
export function keyFingerprint(key: string): string {
  return `SHA256:${createHash('sha256').update(key, 'base64').digest('base64').replace(/=+$/, '')}`;
}
