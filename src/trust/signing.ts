import { InputError } from '../base/errors';
import type { Registry, Source } from '../registry/source';
import { registryText } from '../registry/storage';
import { type Keys, trustedKeys } from './keys';
import { type KeyHolder, claimedKey, isIntact, keyFingerprint, signerOf } from './ssh';

/** A source's signer, or why it has none. */
export type Signing =
  | { state: 'trusted'; signer: KeyHolder; /** The line of the keys that vouches for it. */ allowedBy: string }
  | { state: 'unsigned' }
  /** The key is not listed, or not for this use or this day. Anyone can claim any `key`. */
  | { state: 'untrusted'; key: string }
  /** The signature is not one of the source as it now is. */
  | { state: 'void' }
  | { state: 'unchecked'; reason: string };

export interface SigningOptions {
  mayRunPrograms: boolean;
  /** In place of the user's trusted keys. */
  keys?: Keys;
}

/** Each source's signing, by its name. Nothing in the registry is believed: every signature is checked afresh. */
export async function checkSignings(
  { sources }: Pick<Registry, 'sources'>,
  options: SigningOptions,
): Promise<Map<string, Signing>> {
  const signings = new Map<string, Signing>();
  for (const source of sources) signings.set(source.name, await checkSource(source, options));
  return signings;
}

/** The bytes that a source's signature is of: a registry of that source alone, without the signature. */
export function signedText(source: Source): Promise<Buffer[]> {
  return registryText({ sources: [{ ...source, seal: undefined }] });
}

export async function checkSeal(bytes: Buffer[], seal: string, keys: Keys): Promise<Signing> {
  const key = claimedKey(seal);
  if (key === undefined) return { state: 'void' };
  const candidates = keys.filter((line) => line.includes(key) || /cert-authority/i.test(line));

  for (const allowedBy of candidates) {
    const signer = await signerOf(bytes, seal, allowedBy);
    if (signer) return { state: 'trusted', signer, allowedBy };
  }
  // This needs no trust in the key, so an edit shows on a machine that has none, such as CI's.
  if (!(await isIntact(bytes, seal))) return { state: 'void' };
  return { state: 'untrusted', key: keyFingerprint(key) };
}

async function checkSource(source: Source, { mayRunPrograms, keys }: SigningOptions): Promise<Signing> {
  if (source.seal === undefined) return { state: 'unsigned' };
  if (!mayRunPrograms) return { state: 'unchecked', reason: 'no program may be run here' };
  try {
    return await checkSeal(await signedText(source), source.seal, keys ?? (await trustedKeys()));
  } catch (error) {
    if (error instanceof InputError) return { state: 'unchecked', reason: error.message };
    throw error;
  }
}
