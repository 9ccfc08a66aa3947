import type { Place } from '../base/errors';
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
}

/** A JavaScript or TypeScript literal. */
export interface LiteralSubject {
  kind: 'literal';
  value: unknown;
  text: string;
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
  if (subject.kind !== 'json') return subject.text;
  const { tape, token, text } = subject;
  return text ?? tape.bytes.subarray(tape.start(token), tape.end(token));
}
