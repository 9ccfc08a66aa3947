import { hash } from 'node:crypto';

/** A SHA-256 hash as 32 characters, one for each byte. It is quicker to make and compare than hex, and sorts alike. */
export type Digest = string & { readonly isDigest: true };

export const DIGEST_BYTES = 32;

export function sha256Digest(data: string | Uint8Array): Digest {
  return hash('sha256', data, 'binary') as Digest;
}

/** SHA-256 in lower-case hex. */
export function sha256(data: string | Uint8Array): string {
  return hash('sha256', data);
}

export function toHex(digest: Digest): string {
  return Buffer.from(digest, 'latin1').toString('hex');
}

export function fromHex(hex: string): Digest {
  return Buffer.from(hex, 'hex').toString('latin1') as Digest;
}
