import type { ByteWriter } from '../json/bytes';
import type { IntList } from '../json/int-list';

/** A SHA-256 hash is stored as eight 32-bit words: a quarter of the memory of a string. */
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

export function wordOf(hex: string, index: number): number {
  let word = 0;
  for (let i = index * 8; i < index * 8 + 8; i++) word = (word << 4) | DIGIT_VALUES[hex.charCodeAt(i)];
  return word;
}

export function pushHash(list: IntList, hex: string): void {
  for (let i = 0; i < WORDS; i++) list.push(wordOf(hex, i));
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

export function hashEquals(words: Int32Array, index: number, hex: string): boolean {
  for (let i = 0; i < WORDS; i++) if (words[index * WORDS + i] !== wordOf(hex, i)) return false;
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

export function hashAt(words: Int32Array, index: number): string {
  const hash = words.subarray(index * WORDS, (index + 1) * WORDS);
  return Array.from(hash, (word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
}
