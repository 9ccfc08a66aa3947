import { InputError, type Place } from '../base/errors';
import type { Tape, Token } from '../json/tape';
import type { Content } from './scheme';

/** Something to hash. `text` is what the `text` scheme takes. */
export type Subject = JsonSubject | LiteralSubject | TextSubject;

export interface JsonSubject {
  kind: 'json';
  tape: Tape;
  token: Token;
  /** By default, the token as it was written. */
  text?: Content;
  /** What was lost in making JSON of a Python literal. */
  losses?: string[];
}

/** A JavaScript value, such as a literal in a source file. */
export interface LiteralSubject {
  kind: 'literal';
  value: unknown;
  /** Its source. A value that a program gave has none. */
  text?: string;
  /** What JavaScript itself loses in reading it. */
  losses: string[];
}

/** Text that holds no value. Under any recipe it is hashed as text. */
export interface TextSubject {
  kind: 'text';
  text: Content;
  /** Why it could not be read as a value, where it looks like one. */
  reason?: string;
  place?: Place;
}

export function rawContent(subject: Subject): Content {
  if (subject.kind !== 'json') {
    if (subject.text === undefined) throw new InputError('the text scheme needs JSON text, and not a value');
    return subject.text;
  }
  const { tape, token, text } = subject;
  return text ?? tape.bytes.subarray(tape.start(token), tape.end(token));
}
