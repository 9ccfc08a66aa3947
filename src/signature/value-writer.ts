import { Char, isDigit } from '../json/ascii';
import { ByteWriter } from '../json/bytes';
import { CanonicalWriter, sortedByName, writeScalar } from '../json/canonical';
import { duplicateKey } from '../json/duplicate-keys';
import { Kind, type Tape, type Token, isString } from '../json/tape';
import { InvalidFeature } from './feature';
import type { Rules } from './rules';

/** A JSON Pointer to leave out, and the steps of it that are still to go. */
export interface Omission {
  pointer: string;
  steps: string[];
}

const SHORTEST_DATE = '"2000-01-01"'.length;

/** Writes the values of properties: canonical text, with the steps that forgive what exports do to them. */
export class ValueWriter extends CanonicalWriter {
  /** The pointers that have left something out. */
  readonly pointersUsed = new Set<string>();
  constructor(
    out: ByteWriter,
    private readonly rules: Pick<Rules, 'trim' | 'coerce'>,
  ) {
    super(out);
  }

  /** False for `null`, `""` and `NaN`, which formats turn into one another. */
  hasValue(tape: Tape, token: Token): boolean {
    const kind = tape.kind(token);
    if (!isString(kind)) return kind !== Kind.Null && kind !== Kind.NaN;
    return this.rules.trim ? tape.string(token).trim() !== '' : tape.end(token) - tape.start(token) > 2;
  }

  /** A string's value as it is hashed, or any other value's canonical text. */
  textOf(tape: Tape, token: Token): string {
    if (!isString(tape.kind(token))) {
      const out = new ByteWriter(32);
      new CanonicalWriter(out).write(tape, token);
      return out.toString();
    }
    const text = normalized(tape, token);
    return spellDate(this.rules.trim ? text.replace(/\s+/g, ' ').trim() : text);
  }

  /** Writes a value less what the omissions lead to. */
  writeWithout(tape: Tape, token: Token, omissions: Omission[]): void {
    const isObject = tape.kind(token) === Kind.Object;
    if (omissions.length === 0 || (!isObject && tape.kind(token) !== Kind.Array)) return this.write(tape, token);
    const children = isObject
      ? sortedMembers(tape, token)
      : tape.items(token).map((item, i) => [`${i}`, item] as const);
    let separator = '';
    this.out.text(isObject ? '{' : '[');
    for (const [step, child] of children) {
      const inner = omissionsWithin(omissions, step);
      const ended = inner.filter(({ steps }) => steps.length === 0);
      for (const { pointer } of ended) this.pointersUsed.add(pointer);
      if (ended.length > 0) continue;
      this.out.text(isObject ? `${separator}${JSON.stringify(step)}:` : separator);
      this.writeWithout(tape, child, inner);
      separator = ',';
    }
    this.out.text(isObject ? '}' : ']');
  }

  protected override writeScalar(tape: Tape, token: Token): void {
    const { out } = this;
    const kind = tape.kind(token);
    if (isString(kind)) {
      const staysAsItIs = kind === Kind.SimpleString && !this.rules.trim && !mayBeDate(tape, token);
      if (staysAsItIs) out.copy(tape.words, tape.start(token), tape.end(token));
      else out.text(JSON.stringify(this.textOf(tape, token)));
    } else if (this.rules.coerce) {
      out.byte(Char.Quote);
      if (kind === Kind.True || kind === Kind.False) out.ascii(kind === Kind.True ? '1' : '0');
      else if (kind !== Kind.Null) writeScalar(tape, token, out);
      out.byte(Char.Quote);
    } else {
      writeScalar(tape, token, out);
    }
  }

  protected override writeObject(tape: Tape, object: Token): void {
    const keys = tape.keys(object);
    if (keys.every((key) => tape.kind(key) === Kind.SimpleString)) return super.writeObject(tape, object);
    sortedMembers(tape, object).forEach(([name, value], i) => {
      this.out.text(`${i === 0 ? '{' : ','}${JSON.stringify(name)}:`);
      this.write(tape, value);
    });
    this.out.byte(Char.CloseBrace);
  }
}

/** What is left of the omissions that lead into a member or an item. */
export function omissionsWithin(omissions: Omission[], step: string): Omission[] {
  const leading = omissions.filter(({ steps }) => steps[0] === step || steps[0] === '*');
  return leading.map(({ pointer, steps }) => ({ pointer, steps: steps.slice(1) }));
}

function sortedMembers(tape: Tape, object: Token): [name: string, value: Token][] {
  const keys = tape.keys(object);
  return sortedByName(namesOf(tape, keys).map((name, i) => [name, tape.valueAfter(keys[i])]));
}

/** An object's keys in NFC. Throws `InvalidFeature` if that makes two the same. */
export function namesOf(tape: Tape, keys: Token[]): string[] {
  const names = new Set<string>();
  for (const key of keys) {
    const name = normalized(tape, key);
    if (names.has(name)) throw new InvalidFeature(duplicateKey(name, tape.start(key)));
    names.add(name);
  }
  return [...names];
}

function normalized(tape: Tape, token: Token): string {
  return tape.kind(token) === Kind.SimpleString ? tape.string(token) : tape.string(token).normalize();
}

function mayBeDate(tape: Tape, token: Token): boolean {
  const start = tape.start(token);
  if (tape.end(token) - start < SHORTEST_DATE || !isDigit(tape.bytes[start + 1])) return false;
  return tape.bytes[start + 5] === Char.Minus || tape.bytes[start + 5] === Char.Slash;
}

const DATE_TIME =
  /^(\d{4})([-/])(\d\d)\2(\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(?:(Z)|([+-]\d\d)(?::?(\d\d))?)?)?$/;

/** One spelling for text that is wholly a date or a date and time. No time is moved to another zone. */
export function spellDate(text: string): string {
  const match = DATE_TIME.exec(text);
  if (!match) return text;
  const [, year, , month, day, time, seconds = '00', fraction = '', utc, zoneHours, zoneMinutes = '00'] = match;
  const date = `${year}-${month}-${day}`;
  if (!time) return date;
  let digits = fraction.length;
  while (fraction[digits - 1] === '0') digits--;
  const offset = zoneHours ? `${zoneHours}:${zoneMinutes}` : '';
  const zone = utc || offset.endsWith('00:00') ? 'Z' : offset;
  return `${date}T${time}:${seconds}${digits > 0 ? '.' : ''}${fraction.slice(0, digits)}${zone}`;
}
