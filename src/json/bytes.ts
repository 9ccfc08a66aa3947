import { type Digest, sha256Digest } from './digest';

// Below this length a plain loop beats the call into native code.
const SHORT = 256;
const LONGEST_CACHED_VIEW = 512;
/** The two hex digits of each byte, the first in the low half. */
const HEX_PAIRS = Uint16Array.from({ length: 256 }, (_, byte) => {
  const digits = byte.toString(16).padStart(2, '0');
  return digits.charCodeAt(0) | (digits.charCodeAt(1) << 8);
});

/** Bytes in a form that can be read four at a time, which is how hot code copies and compares them. */
export type Words = DataView;

export function wordsOf(data: Uint8Array | string): Words {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function sameBytes(a: Words, aStart: number, b: Words, bStart: number, length: number): boolean {
  let i = 0;
  for (; i + 4 <= length; i += 4) if (a.getInt32(aStart + i, true) !== b.getInt32(bStart + i, true)) return false;
  for (; i < length; i++) if (a.getUint8(aStart + i) !== b.getUint8(bStart + i)) return false;
  return true;
}

/** Orders two spans of one buffer by their bytes. */
export function compareSpans(bytes: Buffer, aStart: number, aEnd: number, bStart: number, bEnd: number): number {
  const shared = Math.min(aEnd - aStart, bEnd - bStart);
  for (let i = 0; i < shared; i++) {
    const difference = bytes[aStart + i] - bytes[bStart + i];
    if (difference !== 0) return difference;
  }
  return aEnd - aStart - (bEnd - bStart);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A short text that is written again and again. */
export class Literal {
  readonly words: Words;
  readonly length: number;

  constructor(text: string) {
    this.words = wordsOf(text);
    this.length = this.words.byteLength;
  }
}

/** A growing buffer that is emptied and reused, by setting its `length`. */
export class ByteWriter {
  bytes: Buffer;
  words: Words;
  length = 0;
  private views: (Uint8Array | undefined)[] = [];

  constructor(capacity = 4096) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.words = wordsOf(this.bytes);
  }

  /** Makes room for `count` more bytes, for a caller that writes them into `bytes` itself. */
  reserve(count: number): Buffer {
    if (this.length + count > this.bytes.length) this.grow(count);
    return this.bytes;
  }

  byte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  append(from: Uint8Array): void {
    this.reserve(from.length).set(from, this.length);
    this.length += from.length;
  }

  /** Appends a span, quickly if it is short. */
  copy(from: Words, start: number, end: number): void {
    const count = end - start;
    if (count > SHORT) return this.append(new Uint8Array(from.buffer, from.byteOffset + start, count));
    this.reserve(count);
    const { words, length } = this;
    if (count < 4) {
      for (let i = 0; i < count; i++) words.setUint8(length + i, from.getUint8(start + i));
    } else {
      for (let i = 0; i < count - 4; i += 4) words.setInt32(length + i, from.getInt32(start + i, true), true);
      // The last word may overlap the one before it, which saves a loop over the odd bytes.
      words.setInt32(length + count - 4, from.getInt32(end - 4, true), true);
    }
    this.length = length + count;
  }

  literal({ words, length }: Literal): void {
    this.copy(words, 0, length);
  }

  text(text: string): void {
    this.length += this.reserve(text.length * 3).write(text, this.length);
  }

  /** Quicker than `ascii` from the length of a hash on. */
  latin1(text: string): void {
    this.length += this.reserve(text.length).write(text, this.length, 'latin1');
  }

  /** Appends a span in hex. Its length must be even. */
  hex(from: Uint8Array, start: number, end: number): void {
    this.reserve(2 * (end - start));
    const { words } = this;
    let { length } = this;
    for (let i = start; i < end; i += 2, length += 4) {
      words.setInt32(length, HEX_PAIRS[from[i]] | (HEX_PAIRS[from[i + 1]] << 16), true);
    }
    this.length = length;
  }

  ascii(text: string): void {
    const bytes = this.reserve(text.length);
    let length = this.length;
    for (let i = 0; i < text.length; i++) bytes[length++] = text.charCodeAt(i);
    this.length = length;
  }

  /** The bytes so far. They are not copied, so the next write changes them. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** A copy of the bytes so far, after which the writer is empty. */
  take(): Uint8Array {
    const bytes = new Uint8Array(this.view());
    this.length = 0;
    return bytes;
  }

  digest(): Digest {
    // Making a view costs a third as much as hashing a point.
    return sha256Digest(this.length > LONGEST_CACHED_VIEW ? this.view() : (this.views[this.length] ??= this.view()));
  }

  toString(): string {
    return this.bytes.toString('utf8', 0, this.length);
  }

  private grow(count: number): void {
    const bytes = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.length + count));
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.words = wordsOf(bytes);
    this.views = [];
  }
}
