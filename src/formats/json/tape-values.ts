import { type JsonValue, problemError, toValue } from '../../json/parse';
import { Kind, NONE, type Tape, type Token } from '../../json/tape';
import { holdsLongInteger, withDoubles } from '../../schemes/long-integers';
import { type Properties, Unreadable } from '../lines';

export function valueOfMember(tape: Tape, object: Token, name: string): JsonValue | undefined {
  const token = tape.member(object, name);
  return token === NONE ? undefined : toValue(tape, token);
}

/** For ordinates, which are doubles however many digits they have. */
export function doublesAt(tape: Tape, token: Token): unknown {
  const value = toValue(tape, token);
  return holdsLongInteger(tape, token) ? withDoubles(value) : value;
}

/** An object's `type`, in lower case. */
export function typeAt(tape: Tape, object: Token): string | undefined {
  const type = valueOfMember(tape, object, 'type');
  return typeof type === 'string' ? type.toLowerCase() : undefined;
}

export function propertiesAt(tape: Tape, object: Token): Properties {
  if (object === NONE || tape.kind(object) === Kind.Null) return [];
  if (tape.kind(object) !== Kind.Object) throw new Unreadable('the properties are not an object');
  return tape.keys(object).map((key) => [tape.string(key), toValue(tape, tape.valueAfter(key))]);
}

/** Whether a token is lists within lists, `depth` deep, of nothing but values of the right kind. */
export function isNestedList(tape: Tape, token: Token, depth: number, isRight: (kind: Kind) => boolean): boolean {
  if (token === NONE) return false;
  if (depth === 0) return isRight(tape.kind(token));
  return (
    tape.kind(token) === Kind.Array && tape.items(token).every((item) => isNestedList(tape, item, depth - 1, isRight))
  );
}

/** Converting would hide a key that is given twice, so it is reported now. */
export function refuseFlawIn(tape: Tape, feature: Token): void {
  const flaw = tape.flawIn(feature);
  if (flaw) throw new Unreadable(flaw.reason);
}

/** Elsewhere in `whole` than in these parts, such a flaw spoils the file. */
export function refuseFlawsOutside(tape: Tape, whole: Token, parts: Token[]): void {
  const holds = (token: Token, offset: number): boolean =>
    token !== NONE && offset >= tape.start(token) && offset < tape.end(token);
  const flaw = tape.flaws.find(({ offset }) => holds(whole, offset) && !parts.some((part) => holds(part, offset)));
  if (flaw) throw problemError(tape.bytes, flaw);
}
