import { SAFE_DIGITS } from '../json/number';
import { Kind, type Tape, type Token, TokenCell } from '../json/tape';
import { transform } from './values';

/** Whether `toValue` gives a `bigint` anywhere in the value. */
export function holdsLongInteger(tape: Tape, value: Token): boolean {
  for (let token = value, stop = tape.next(value); token < stop; token += TokenCell.PerToken) {
    const isLong = tape.kind(token) === Kind.Integer && tape.end(token) - tape.start(token) > SAFE_DIGITS;
    if (isLong && !Number.isSafeInteger(tape.number(token))) return true;
  }
  return false;
}

/** A value from `toValue` as `JSON.parse` would have given it. */
export function withDoubles(value: unknown): unknown {
  return transform(value, (part) => (typeof part === 'bigint' ? Number(part) : part));
}
