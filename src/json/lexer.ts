import { Char, isBlank, isDigit, isLineEnd } from './ascii';
import { type Flaw, Kind, NO_BYTES } from './tape';
import { MALFORMED, UNFINISHED, sequenceLength } from './utf8';

/** Returned in place of an offset when the bytes run out, so that more might complete the token. */
export const CUT_SHORT = -1;
/** Returned in place of an offset when no more bytes could help. `problem` says why. */
export const BROKEN = -2;

const WORDS: [text: string, kind: Kind][] = [
  ['null', Kind.Null],
  ['true', Kind.True],
  ['false', Kind.False],
  ['NaN', Kind.NaN],
  ['Infinity', Kind.Infinity],
  ['-Infinity', Kind.Infinity],
];
const SHORT_ESCAPES = Buffer.from('"\\/bfnrt');
const FIRST_COMBINING_LEAD = 0xcc;

const IS_PLAIN = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= Char.Space && byte < Char.FirstNonAscii && byte !== Char.Quote && byte !== Char.Backslash),
);

/** Finds the ends of tokens. Each method takes an offset, and returns a later one, `CUT_SHORT` or `BROKEN`. */
export class Lexer {
  bytes: Buffer = NO_BYTES;
  /** Whether the input ends with these bytes. */
  isLast = true;
  /** The kind of the token just read. */
  kind: Kind = Kind.Null;
  problem: Flaw = { reason: '', offset: 0 };

  /** Skips white space and comments. Returns the length of the bytes only where the input ends. */
  skipBlank(offset: number): number {
    const { bytes } = this;
    let i = offset;
    while (i < bytes.length) {
      if (isBlank(bytes[i])) i++;
      else if (bytes[i] !== Char.Slash) return i;
      else if ((i = this.comment(i)) < 0) return i;
    }
    return this.isLast ? i : CUT_SHORT;
  }

  string(quote: number): number {
    const { bytes } = this;
    const { length } = bytes;
    let i = quote + 1;
    this.kind = Kind.SimpleString;
    for (;;) {
      while (i < length && IS_PLAIN[bytes[i]] === 1) i++;
      if (i === length) return CUT_SHORT;
      if (bytes[i] === Char.Quote) return i + 1;
      if ((i = this.specialCharacter(i)) < 0) return i;
    }
  }

  number(offset: number): number {
    const { bytes } = this;
    const { length } = bytes;
    const firstDigit = bytes[offset] === Char.Minus ? offset + 1 : offset;
    let i = firstDigit;
    while (i < length && isDigit(bytes[i])) i++;
    if (i === firstDigit) return this.word(offset);
    if (i > firstDigit + 1 && bytes[firstDigit] === Char.Zero) return this.fail('a number cannot start with 0', offset);
    this.kind = Kind.Integer;
    if (i < length && bytes[i] === Char.Dot) {
      this.kind = Kind.Decimal;
      if ((i = this.digits(i + 1)) < 0) return i;
    }
    if (i < length && (bytes[i] === Char.LowerE || bytes[i] === Char.UpperE)) {
      this.kind = Kind.Exponent;
      const isSigned = i + 1 < length && (bytes[i + 1] === Char.Plus || bytes[i + 1] === Char.Minus);
      if ((i = this.digits(i + (isSigned ? 2 : 1))) < 0) return i;
    }
    return i < length || this.isLast ? i : CUT_SHORT;
  }

  word(offset: number): number {
    const { bytes } = this;
    for (let w = 0; w < WORDS.length; w++) {
      const text = WORDS[w][0];
      let matched = 0;
      for (; matched < text.length; matched++) {
        if (offset + matched === bytes.length) return CUT_SHORT;
        if (bytes[offset + matched] !== text.charCodeAt(matched)) break;
      }
      if (matched < text.length) continue;
      this.kind = WORDS[w][1];
      return offset + matched;
    }
    return this.unexpected('a value', offset);
  }

  unexpected(expected: string, offset: number): number {
    const { bytes } = this;
    if (offset >= bytes.length) return CUT_SHORT;
    const length = bytes[offset] < Char.FirstNonAscii ? 1 : sequenceLength(bytes, offset);
    if (length === UNFINISHED) return CUT_SHORT;
    if (length === MALFORMED) return this.notUtf8(offset);
    const found = JSON.stringify(bytes.toString('utf8', offset, offset + length));
    return this.fail(`expected ${expected} but found ${found}`, offset);
  }

  fail(reason: string, offset: number): number {
    this.problem = { reason, offset };
    return BROKEN;
  }

  private digits(offset: number): number {
    const { bytes } = this;
    let i = offset;
    while (i < bytes.length && isDigit(bytes[i])) i++;
    return i > offset ? i : this.unexpected('a digit', i);
  }

  private comment(slash: number): number {
    const { bytes } = this;
    if (slash + 1 === bytes.length) return CUT_SHORT;
    if (bytes[slash + 1] === Char.Star) {
      const close = bytes.indexOf('*/', slash + 2);
      return close < 0 ? CUT_SHORT : close + 2;
    }
    if (bytes[slash + 1] !== Char.Slash) return this.fail('a comment starts with // or /*', slash);
    let i = slash + 2;
    while (i < bytes.length && !isLineEnd(bytes[i])) i++;
    return i;
  }

  private specialCharacter(offset: number): number {
    const byte = this.bytes[offset];
    if (byte === Char.Backslash) return this.escape(offset);
    if (isLineEnd(byte)) return this.fail('the string is not closed on its line', offset);
    if (byte < Char.Space) return this.fail('a control character in a string must be escaped', offset);
    if (byte >= FIRST_COMBINING_LEAD && this.kind === Kind.SimpleString) this.kind = Kind.UnicodeString;
    const length = sequenceLength(this.bytes, offset);
    return length === UNFINISHED ? CUT_SHORT : length === MALFORMED ? this.notUtf8(offset) : offset + length;
  }

  private escape(backslash: number): number {
    const { bytes } = this;
    this.kind = Kind.EscapedString;
    if (backslash + 1 === bytes.length) return CUT_SHORT;
    if (SHORT_ESCAPES.some((letter) => letter === bytes[backslash + 1])) return backslash + 2;
    if (bytes[backslash + 1] !== Char.LowerU) return this.fail('JSON has no such escape', backslash);
    for (let i = backslash + 2; i < backslash + 6; i++) {
      if (i === bytes.length) return CUT_SHORT;
      const lowerCase = bytes[i] | 0x20;
      const isHex = isDigit(bytes[i]) || (lowerCase >= 0x61 && lowerCase <= 0x66);
      if (!isHex) return this.fail('\\u needs four hexadecimal digits', backslash);
    }
    return backslash + 6;
  }

  private notUtf8(offset: number): number {
    const hex = this.bytes[offset].toString(16).toUpperCase();
    return this.fail(`the byte 0x${hex} is not UTF-8; save the whole file as UTF-8`, offset);
  }
}
