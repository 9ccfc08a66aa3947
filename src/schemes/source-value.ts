// JSON as a value that cleaning can work on, and that forgets nothing: objects are Maps, so that keys keep their order,
// and numbers keep their text.
import { Kind, type Tape, type Token, isString } from '../json/tape';
import { SourceNumber } from './source-number';

export function sourceValue(tape: Tape, token: Token): unknown {
  const kind = tape.kind(token);
  if (kind === Kind.Object) {
    return new Map(tape.keys(token).map((key) => [tape.string(key), sourceValue(tape, tape.valueAfter(key))]));
  }
  if (kind === Kind.Array) return tape.items(token).map((item) => sourceValue(tape, item));
  if (isString(kind)) return tape.string(token);
  return kind < Kind.True ? new SourceNumber(tape.text(token)) : JSON.parse(tape.text(token));
}

/** The reverse of `sourceValue`. */
export function writtenText(value: unknown): string {
  if (value instanceof SourceNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(writtenText).join(',')}]`;
  if (!(value instanceof Map)) return JSON.stringify(value);
  const members = [...value].map(([key, member]) => `${JSON.stringify(key)}:${writtenText(member)}`);
  return `{${members.join(',')}}`;
}
