// Finds the value under the pointer in a text that is too long to read for a hover, by reading only around it.
import { Char } from '../../json/ascii';
import { CUT_SHORT } from '../../json/lexer';
import { positionAt } from '../../json/position';
import { Scanner } from '../../json/scanner';
import { ROOT, isString } from '../../json/tape';
import type { Text } from '../text';

/** In UTF-16 units. Up to this, a value is hashed unasked, and a text is read whole to find one. */
export const LONGEST_UNASKED = 1024 * 1024;

const SLICE = 64 * 1024;
const PARTS_VALUES = /[\s,:[\]{}]/;

/** The span of the value, or that it may be too long. Nothing if there is no value, or it is half typed. */
export type Nearby = { start: number; end: number } | 'huge' | undefined;

/** `from` is a place before `offset` that is in no string, such as the start of its line. */
export function* valueNear(text: Text, from: number, offset: number): Generator<void, Nearby> {
  const stringStart = yield* startOfString(text, from, offset);
  const character = text.slice(offset, Math.min(offset + 1, text.length));
  if (stringStart !== undefined) return valueFrom(text, stringStart);
  // The start of what a bracket closes may be any way back.
  if (/[\]}]/.test(character)) return 'huge';
  if (/["[{]/.test(character)) return valueFrom(text, offset);
  if (character === '' || PARTS_VALUES.test(character)) return undefined;
  const before = text.slice(Math.max(from, offset - SLICE), offset).split(PARTS_VALUES);
  return valueFrom(text, offset - before.at(-1)!.length);
}

/** Where the string that is open at an offset starts, if one is. */
function* startOfString(text: Text, from: number, offset: number): Generator<void, number | undefined> {
  let start: number | undefined;
  let isEscaped = false;
  for (let base = from; base < offset; base += SLICE) {
    const slice = text.slice(base, Math.min(base + SLICE, offset));
    for (let i = 0; i < slice.length; i++) {
      const unit = slice.charCodeAt(i);
      if (unit === Char.Quote && !isEscaped) start = start === undefined ? base + i : undefined;
      isEscaped = unit === Char.Backslash && !isEscaped;
    }
    yield;
  }
  return start;
}

/** Reads the value, or the key and its value, that starts at an offset. Most are short, so little is read at first. */
function valueFrom(text: Text, offset: number, length = SLICE): Nearby {
  const stop = Math.min(offset + length, text.length);
  const scanner = new Scanner();
  const bytes = (scanner.bytes = Buffer.from(text.slice(offset, stop)));
  let start = 0;
  let end = scanner.scan(start);
  if (end >= 0 && isString(scanner.tape.kind(ROOT))) {
    const colon = scanner.skipBlank(end);
    if (bytes[colon] === Char.Colon) {
      start = scanner.skipBlank(colon + 1);
      end = start < 0 ? start : scanner.scan(start);
    }
  }
  if (stop < text.length && (end === CUT_SHORT || end === bytes.length)) {
    return length < LONGEST_UNASKED ? valueFrom(text, offset, LONGEST_UNASKED) : 'huge';
  }
  if (end < 0) return undefined;
  return { start: offset + positionAt(bytes, start).offset, end: offset + positionAt(bytes, end).offset };
}
