import { InputError } from '../base/errors';
import { Char, isLineEnd } from '../json/ascii';
import { MAX_VALUE_BYTES, TOO_LARGE } from '../json/limits';
import { PositionCounter } from '../json/position';
import { Scanner } from '../json/scanner';
import { Kind, NONE, ROOT, type Tape, isString } from '../json/tape';
import type { Finder, Match } from './match';
import type { HashQuery } from './query';
import { type Hit, placeHits } from './values';

/** Searches text with a value on each line. */
export class LineFinder implements Finder {
  readonly matches: Match[] = [];
  /** The first line that is neither blank nor JSON. */
  firstBroken: number | undefined;
  private readonly scanner = new Scanner();
  private line = 0;
  private previousByte = 0;
  private unfinished: Buffer[] = [];
  private unfinishedBytes = 0;

  constructor(private readonly hitsOn: (tape: Tape) => Hit[]) {}

  push(chunk: Buffer): void {
    let start = 0;
    for (let i = 0; i < chunk.length; i++) {
      const endsCrLf = this.previousByte === Char.CarriageReturn && chunk[i] === Char.LineFeed;
      this.previousByte = chunk[i];
      if (!isLineEnd(chunk[i])) continue;
      if (!endsCrLf) {
        this.unfinished.push(chunk.subarray(start, i));
        this.end();
      }
      start = i + 1;
    }
    this.unfinished.push(chunk.subarray(start));
    if ((this.unfinishedBytes += chunk.length - start) > MAX_VALUE_BYTES) {
      throw new InputError(TOO_LARGE, { line: this.line + 1 });
    }
  }

  /** Ends the line. */
  end(): void {
    const { scanner, unfinished } = this;
    const bytes = (scanner.bytes = unfinished.length === 1 ? unfinished[0] : Buffer.concat(unfinished));
    this.unfinished = [];
    this.unfinishedBytes = 0;
    this.line++;
    const start = scanner.skipBlank(bytes[0] === Char.RecordSeparator ? 1 : 0);
    if (start === bytes.length) return;
    const end = start < 0 ? start : scanner.scan(start);
    if (end < 0 || scanner.skipBlank(end) !== bytes.length) this.firstBroken ??= this.line;
    else {
      for (const match of matchesOn(scanner.tape, this.hitsOn(scanner.tape))) {
        this.matches.push({ ...match, line: this.line });
      }
    }
  }
}

/** Places hits on a tape whose bytes start the text. */
export function matchesOn(tape: Tape, hits: Hit[]): Match[] {
  if (hits.length === 0) return [];
  const counter = new PositionCounter();
  let counted = 0;
  return placeHits(tape, hits, [], (byte) => {
    counter.count(tape.bytes, counted, byte);
    counted = byte;
    return counter;
  });
}

/** Searches the lines of a registry, in their order, for the hashes that they hold. It need not be undamaged. */
export function registrySearch(query: HashQuery): (tape: Tape) => Hit[] {
  let source = '';
  let holdsValues = false;
  return (tape) => {
    const textOf = (token: number): string => (token !== NONE && isString(tape.kind(token)) ? tape.string(token) : '');
    let stored: Hit[];
    if (tape.kind(ROOT) === Kind.Array) {
      const names = holdsValues ? ['fingerprint'] : ['geometry hash', 'properties hash', undefined];
      stored = tape.items(ROOT).flatMap((item, index): Hit[] => {
        // The id and the label are anyone's text.
        const name = index < names.length || holdsValues ? names[index] : 'alternate geometry hash';
        return name ? [[item, `${name} of an entry in "${source}"`]] : [];
      });
    } else {
      source = textOf(tape.member(ROOT, 'source'));
      holdsValues = textOf(tape.member(ROOT, 'kind')) === 'values';
      stored = [
        [tape.member(ROOT, 'digest'), `digest of "${source}"`],
        [tape.member(tape.member(ROOT, 'file'), 'sha256'), `checksum of the file of "${source}"`],
      ];
    }
    return stored.filter(([token]) => query.matches(textOf(token)));
  };
}
