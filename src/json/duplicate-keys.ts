import { sameBytes } from './bytes';
import { type Flaw, Kind, type Tape, type Token } from './tape';

// Comparing each key with those before it allocates nothing, but is quadratic.
const MOST_KEYS_FOR_PAIRS = 48;

/** Adds a flaw to the tape if the object has a key twice. */
export function findDuplicateKeys(tape: Tape, object: Token): void {
  const { bytes } = tape;
  const stop = tape.next(object);
  let marksSeen = 0;
  let count = 0;
  for (let key = tape.first(object); key < stop; key = tape.nextKey(key)) {
    if (++count > MOST_KEYS_FOR_PAIRS || tape.kind(key) === Kind.EscapedString) return findByText(tape, object);
    const start = tape.start(key);
    const length = tape.end(key) - start;
    // Equal keys get the same one of 32 marks, so a key with a new mark needs no comparing.
    const mark = 1 << (bytes[start + 1] + length * 7);
    if ((marksSeen & mark) !== 0 && occursEarlier(tape, object, key)) return findByText(tape, object);
    marksSeen |= mark;
  }
}

export function duplicateKey(name: string, offset: number): Flaw {
  return { reason: `the key ${JSON.stringify(name)} is given twice`, offset };
}

function occursEarlier(tape: Tape, object: Token, key: Token): boolean {
  const start = tape.start(key);
  const length = tape.end(key) - start;
  for (let other = tape.first(object); other < key; other = tape.nextKey(other)) {
    const otherStart = tape.start(other);
    if (tape.end(other) - otherStart !== length) continue;
    if (sameBytes(tape.words, start, tape.words, otherStart, length)) return true;
  }
  return false;
}

function findByText(tape: Tape, object: Token): void {
  const names = new Set<string>();
  for (const key of tape.keys(object)) {
    const name = tape.string(key);
    if (names.has(name)) {
      tape.flaws.push(duplicateKey(name, tape.start(key)));
      return;
    }
    names.add(name);
  }
}
