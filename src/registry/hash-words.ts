import type { IntList } from '../base/int-list';
import type { ByteWriter } from '../json/bytes';
import { DIGEST_BYTES, type Digest } from '../json/digest';

/** A SHA-256 hash is stored as eight 32-bit words, so that a million of them are one array. */
export const WORDS = 8;
export const HEX_LENGTH = 64;

const DIGITS = Buffer.from('0123456789abcdef');
const NOT_HEX = 16;
const DIGIT_VALUES = Uint8Array.from({ length: 256 }, (_, byte) =>
  DIGITS.includes(byte) ? DIGITS.indexOf(byte) : NOT_HEX,
);

export function isHash(value: unknown): value is string {
  return typeof value === 'string' && /^[0-9a-f]{64}$/.test(value);
}

export function wordOf(digest: Digest, index: number): number {
  const i = index * 4;
  const high = (digest.charCodeAt(i) << 8) | digest.charCodeAt(i + 1);
  return (high << 16) | (digest.charCodeAt(i + 2) << 8) | digest.charCodeAt(i + 3);
}

export function pushHash(list: IntList, digest: Digest): void {
  for (let i = 0; i < WORDS; i++) list.push(wordOf(digest, i));
}

/** Pushes the 64 bytes at `start`, and says whether they were all lower-case hex. */
export function pushHashBytes(list: IntList, bytes: Buffer, start: number): boolean {
  const words = list.reserve(WORDS);
  let allDigits = 0;
  for (let i = start; i < start + HEX_LENGTH;) {
    let word = 0;
    for (const stop = i + 8; i < stop; i++) {
      const digit = DIGIT_VALUES[bytes[i]];
      allDigits |= digit;
      word = (word << 4) | digit;
    }
    words[list.length++] = word;
  }
  return allDigits < NOT_HEX;
}

export function hashEquals(words: Int32Array, index: number, digest: Digest): boolean {
  for (let i = 0; i < WORDS; i++) if (words[index * WORDS + i] !== wordOf(digest, i)) return false;
  return true;
}

/** Orders two stored hashes as their hex would sort. */
export function compareHashes(words: Int32Array, a: number, b: number): number {
  for (let i = 0; i < WORDS; i++) {
    const difference = (words[a * WORDS + i] >>> 0) - (words[b * WORDS + i] >>> 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export function writeHash(words: Int32Array, index: number, out: ByteWriter): void {
  const bytes = out.reserve(HEX_LENGTH);
  let { length } = out;
  for (let i = index * WORDS; i < (index + 1) * WORDS; i++) {
    for (let shift = 28; shift >= 0; shift -= 4) bytes[length++] = DIGITS[(words[i] >>> shift) & 15];
  }
  out.length = length;
}

export function hashAt(words: Int32Array, index: number): Digest {
  const bytes = Buffer.alloc(DIGEST_BYTES);
  for (let i = 0; i < WORDS; i++) bytes.writeInt32BE(words[index * WORDS + i], i * 4);
  return bytes.toString('latin1') as Digest;
}
