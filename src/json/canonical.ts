import { Char } from './ascii';
import { ByteWriter } from './bytes';
import { writeNumber } from './number';
import { refuseFlaws } from './parse';
import { Kind, ROOT, type Tape, type Token, isFiniteNumber } from './tape';

// Insertion sort beats the built-in one on the few keys that most objects have.
const MOST_KEYS_FOR_INSERTION = 24;

/** The canonical text of a value, as UTF-8. Throws an `InputError` if it has none. */
export function canonicalBytes(tape: Tape, token: Token = ROOT): Buffer {
  refuseFlaws(tape, token);
  const out = new ByteWriter(tape.end(token) - tape.start(token));
  new CanonicalWriter(out).write(tape, token);
  return out.view();
}

/** Writes canonical text (RFC 8785) from a tape. It recurses no deeper than the scanner's limit on nesting. */
export class CanonicalWriter {
  /** The sorted keys of every object now being written, outermost first. */
  private readonly keys: Token[] = [];
  private keyCount = 0;

  constructor(protected readonly out: ByteWriter) {}

  write(tape: Tape, token: Token): void {
    const kind = tape.kind(token);
    if (kind === Kind.Object) this.writeObject(tape, token);
    else if (kind === Kind.Array) this.writeArray(tape, token);
    else this.writeScalar(tape, token);
  }

  protected writeScalar(tape: Tape, token: Token): void {
    writeScalar(tape, token, this.out);
  }

  protected writeObject(tape: Tape, object: Token): void {
    const { out, keys } = this;
    const first = this.keyCount;
    this.pushSortedKeys(tape, object);
    out.byte(Char.OpenBrace);
    for (let i = first, stop = this.keyCount; i < stop; i++) {
      if (i > first) out.byte(Char.Comma);
      writeScalar(tape, keys[i], out);
      out.byte(Char.Colon);
      this.write(tape, tape.valueAfter(keys[i]));
    }
    out.byte(Char.CloseBrace);
    this.keyCount = first;
  }

  private writeArray(tape: Tape, array: Token): void {
    const { out } = this;
    const first = tape.first(array);
    out.byte(Char.OpenBracket);
    for (let item = first, stop = tape.next(array); item < stop; item = tape.next(item)) {
      if (item > first) out.byte(Char.Comma);
      this.write(tape, item);
    }
    out.byte(Char.CloseBracket);
  }

  private pushSortedKeys(tape: Tape, object: Token): void {
    const { keys } = this;
    const first = this.keyCount;
    for (let key = tape.first(object), stop = tape.next(object); key < stop; key = tape.nextKey(key)) {
      if (tape.kind(key) !== Kind.SimpleString || this.keyCount - first === MOST_KEYS_FOR_INSERTION) {
        this.keyCount = first;
        for (const [, sorted] of sortedByName(tape.keys(object).map((k) => [tape.string(k), k]))) {
          keys[this.keyCount++] = sorted;
        }
        return;
      }
      let slot = this.keyCount++;
      for (; slot > first && isSimpleKeyBefore(tape, key, keys[slot - 1]); slot--) keys[slot] = keys[slot - 1];
      keys[slot] = key;
    }
  }
}

export function writeScalar(tape: Tape, token: Token, out: ByteWriter): void {
  const kind = tape.kind(token);
  if (isFiniteNumber(kind)) writeNumber(tape, token, out);
  else if (kind === Kind.EscapedString) out.text(JSON.stringify(tape.string(token)));
  else out.copy(tape.words, tape.start(token), tape.end(token));
}

/** The order of canonical text: by UTF-16 code units. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function sortedByName<T>(members: [name: string, T][]): [name: string, T][] {
  return members.sort((a, b) => compareText(a[0], b[0]));
}

/** Simple strings sort the same by UTF-8 bytes as by UTF-16 units. */
function isSimpleKeyBefore(tape: Tape, a: Token, b: Token): boolean {
  const { bytes } = tape;
  let i = tape.start(a) + 1;
  let j = tape.start(b) + 1;
  while (bytes[i] === bytes[j] && bytes[i] !== Char.Quote) {
    i++;
    j++;
  }
  return bytes[j] !== Char.Quote && (bytes[i] === Char.Quote || bytes[i] < bytes[j]);
}
