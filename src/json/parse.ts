import { InputError } from '../base/errors';
import { BROKEN, CUT_SHORT } from './lexer';
import { MAX_VALUE_BYTES, TOO_LARGE } from './limits';
import { positionAt } from './position';
import { Scanner } from './scanner';
import { type Flaw, Kind, ROOT, Tape, type Token } from './tape';

export const ENDS_EARLY = 'the text ends in the middle of a value; is the file cut short?';
export const IS_EMPTY = 'there is no JSON in it';
const IS_MARKUP = 'this is HTML or XML, not JSON; was an error page saved in place of the data?';

// A little under what compact JSON has. Memory that is never touched costs nothing, and growing a large tape does.
const BYTES_PER_TOKEN = 5;

export type Parsed = { tape: Tape; problem?: undefined } | { tape?: undefined; problem: Flaw };

/** Reads a text that is one JSON value, which is then at `ROOT`. Flaws are left on the tape for the caller to weigh. */
export function tryParse(text: string | Buffer): Parsed {
  const bytes = typeof text === 'string' ? encode(text) : text;
  if (bytes.length > MAX_VALUE_BYTES) return { problem: { reason: TOO_LARGE, offset: 0 } };
  const scanner = new Scanner(new Tape(Math.ceil(bytes.length / BYTES_PER_TOKEN) + 1));
  scanner.bytes = bytes;
  const start = scanner.skipBlank(0);
  if (start === bytes.length) return { problem: { reason: IS_EMPTY, offset: 0 } };
  let end = start < 0 ? start : scanner.scan(start);
  if (end >= 0) end = scanner.skipBlank(end);
  if (end >= 0 && end < bytes.length) end = scanner.unexpected('the end of the text', end);
  if (end === CUT_SHORT) return { problem: { reason: ENDS_EARLY, offset: bytes.length } };
  if (end === BROKEN) return { problem: markupAt(bytes, start) ?? scanner.problem };
  return { tape: scanner.tape };
}

/** Like `tryParse`, but throws an `InputError` for bad syntax. */
export function parse(text: string | Buffer): Tape {
  const bytes = typeof text === 'string' ? encode(text) : text;
  const { tape, problem } = tryParse(bytes);
  if (problem) throw problemError(bytes, problem);
  return tape;
}

/** Throws an `InputError` if the value has no canonical text. */
export function refuseFlaws(tape: Tape, token: Token = ROOT): void {
  const flaw = tape.flawIn(token);
  if (flaw) throw problemError(tape.bytes, flaw);
}

export function problemError(bytes: Buffer, { reason, offset }: Flaw): InputError {
  const { line, column } = positionAt(bytes, offset);
  return new InputError(reason, { line, column });
}

/** A better message for a text whose very first character is `<`. */
export function markupAt(bytes: Buffer, start: number): Flaw | undefined {
  return bytes[start] === '<'.charCodeAt(0) ? { reason: IS_MARKUP, offset: start } : undefined;
}

/** JSON text as UTF-8. A lone surrogate has no UTF-8 and would turn into U+FFFD, so it becomes its escape. */
export function encode(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  return Buffer.from(text.replace(/\p{Surrogate}/gu, (unit) => JSON.stringify(unit).slice(1, -1)));
}

export type JsonValue = null | boolean | number | bigint | string | JsonValue[] | { [key: string]: JsonValue };

/** A token as a JavaScript value, for code that is not hot. An integer that a double would round is a `bigint`. */
export function toValue(tape: Tape, token: Token = ROOT): JsonValue {
  switch (tape.kind(token)) {
    case Kind.Object:
      return Object.fromEntries(tape.keys(token).map((key) => [tape.string(key), toValue(tape, tape.valueAfter(key))]));
    case Kind.Array:
      return tape.items(token).map((item) => toValue(tape, item));
    case Kind.SimpleString:
    case Kind.UnicodeString:
    case Kind.EscapedString:
      return tape.string(token);
    case Kind.Integer:
      return Number.isSafeInteger(tape.number(token)) ? tape.number(token) : BigInt(tape.text(token));
    case Kind.True:
      return true;
    case Kind.False:
      return false;
    case Kind.Null:
      return null;
    default:
      return tape.number(token);
  }
}

/** The reverse of `toValue`: like `JSON.stringify`, but a `bigint`, `NaN` and `Infinity` survive. */
export function toText(value: JsonValue): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value === null || typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `[${value.map(toText).join(',')}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${toText(member)}`);
  return `{${members.join(',')}}`;
}

/** The JSON in a table's cell, if it is sound. The reader skips comments, but "12 // disputed" is not the number 12. */
export function parseCell(text: string): Tape | undefined {
  if (text.includes('/') && text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"/g, '').includes('/')) return undefined;
  const { tape } = tryParse(text);
  return tape?.flaws.length === 0 ? tape : undefined;
}
