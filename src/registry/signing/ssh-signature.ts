import { createHash } from 'node:crypto';

// The layout is OpenSSH's PROTOCOL.sshsig: these six bytes, a 32-bit version, then the public key after its length.
const MAGIC = 'SSHSIG';
const KEY_LENGTH_AT = 10;
const KEY_AT = 14;
const ARMOURED = /^\s*-----BEGIN SSH SIGNATURE-----([\w\s+/=]+)-----END SSH SIGNATURE-----\s*$/;

/** The text of a `.sig` file. */
export function armoured(signature: string): string {
  return `-----BEGIN SSH SIGNATURE-----\n${signature.replace(/.{1,70}/g, '$&\n')}-----END SSH SIGNATURE-----\n`;
}

/** The base64 in a `.sig` file, if it is one. */
export function unarmoured(text: string): string | undefined {
  return ARMOURED.exec(text)?.[1].replace(/\s/g, '');
}

/** The public key that a signature names, in base64 as in a `.pub` file. Only a claim: nothing is checked here. */
export function claimedKey(signature: string): string | undefined {
  const bytes = Buffer.from(signature, 'base64');
  if (bytes.length <= KEY_AT || bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) return undefined;
  const end = KEY_AT + bytes.readUInt32BE(KEY_LENGTH_AT);
  return end > KEY_AT && end < bytes.length ? bytes.toString('base64', KEY_AT, end) : undefined;
}

/** As `ssh-keygen -l` prints it. */
export function keyFingerprint(key: string): string {
  return `SHA256:${createHash('sha256').update(key, 'base64').digest('base64').replace(/=+$/, '')}`;
}
