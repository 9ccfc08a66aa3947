import { InputError } from '../base/errors';
import { Char } from '../json/ascii';
import { ByteWriter } from '../json/bytes';
import { CUT_SHORT } from '../json/lexer';
import { MAX_VALUE_BYTES, TOO_LARGE } from '../json/limits';
import { ENDS_EARLY } from '../json/parse';
import type { Path } from '../json/pointer-text';
import { type Position, PositionCounter, positionAt, positionFrom } from '../json/position';
import { Scanner } from '../json/scanner';
import { type Flaw, ROOT, type Tape } from '../json/tape';

/** A step through a document that pauses, by yielding, whenever it needs more of the text. */
export type Walk<Result = void> = Generator<void, Result, void>;

export const END_OF_TEXT = -1;

/** A document that cannot be read past this point. */
export class DocumentError extends InputError {
  constructor(
    reason: string,
    readonly position: Position,
  ) {
    super(reason, { line: position.line, column: position.column });
  }
}

/** The part of a text that has arrived and is still needed, and the steps that walk over its outer structure. */
export class TextWindow {
  readonly scanner = new Scanner();
  /** The next byte to read, in `scanner.bytes`. */
  at = 0;
  /** How many bytes of the text came before `scanner.bytes`. */
  base = 0;
  /** Bytes from here on, counted in the whole text, are kept so that `rewind` can go back to them. */
  keepFrom = Infinity;
  /** The way from the top of the document to the value being walked. */
  readonly path: Path = [];
  private readonly counter = new PositionCounter();
  private countedTo = 0;
  /** Reused, since touching fresh memory costs more than the copy into it. */
  private readonly joined = new ByteWriter(0);
  private waiting: (Buffer | string)[] = [];
  private waitingBytes = 0;

  constructor() {
    this.scanner.isLast = false;
  }

  /** Bytes that have arrived and are not done with. */
  get unread(): number {
    return this.scanner.bytes.length - this.firstNeeded + this.waitingBytes;
  }

  private get firstNeeded(): number {
    return Math.min(this.at, this.keepFrom - this.base);
  }

  /** Returns whether to `slide`. An unfinished value is scanned anew each time, so its text must double first. */
  add(chunk: Buffer | string): boolean {
    this.waiting.push(chunk);
    this.waitingBytes += chunk.length;
    return this.waitingBytes * 2 >= this.unread || this.unread > MAX_VALUE_BYTES;
  }

  /** Drops what is done with, and takes in what has arrived. */
  slide(): void {
    const { scanner, firstNeeded } = this;
    this.countTo(firstNeeded);
    const parts = [scanner.bytes.subarray(firstNeeded), ...this.waiting].filter((part) => part.length > 0);
    scanner.bytes = parts.length === 1 && typeof parts[0] !== 'string' ? parts[0] : this.join(parts);
    this.waiting = [];
    this.waitingBytes = this.countedTo = 0;
    this.base += firstNeeded;
    this.at -= firstNeeded;
  }

  /** Passes over text that was read elsewhere. Nothing may be unread. */
  skip(bytes: number, length: Position): void {
    this.slide();
    this.base += bytes;
    this.counter.skip(length);
  }

  rewind(offsetInText: number): void {
    this.at = offsetInText - this.base;
  }

  /** Counts up to a byte, which is no earlier than the last one counted, and returns the counter standing there. */
  countTo(offset: number): PositionCounter {
    this.counter.count(this.scanner.bytes, this.countedTo, offset);
    this.countedTo = offset;
    return this.counter;
  }

  /** The position of a byte that is not counted yet. */
  positionAhead(offset: number): Position {
    return positionFrom(this.counter.position, positionAt(this.scanner.bytes, offset, this.countedTo));
  }

  error({ reason, offset }: Flaw): DocumentError {
    return new DocumentError(reason, this.positionAhead(offset));
  }

  /** Waits for more text, or throws if none can help. */
  *more(): Walk {
    if (this.scanner.isLast) throw this.error({ reason: ENDS_EARLY, offset: this.scanner.bytes.length });
    if (this.unread > MAX_VALUE_BYTES) throw this.error({ reason: TOO_LARGE, offset: this.firstNeeded });
    yield;
  }

  /** Repeats one of the scanner's steps until it has enough text. Returns an offset or `BROKEN`. */
  *attempt(step: () => number): Walk<number> {
    for (;;) {
      const result = step();
      if (result !== CUT_SHORT) return result;
      yield* this.more();
    }
  }

  /** Moves to the next byte that is not blank, and returns it, or `END_OF_TEXT`. */
  *peek(): Walk<number> {
    yield* this.advance(() => this.scanner.skipBlank(this.at));
    return this.scanner.bytes[this.at] ?? END_OF_TEXT;
  }

  /** Reads the next value whole. */
  *value(): Walk<Tape> {
    yield* this.peek();
    yield* this.advance(() => this.scanner.scan(this.at));
    return this.scanner.tape;
  }

  /** Walks the object that is next. `visit` must move over the member's value. */
  *members(visit: (name: string) => Walk): Walk {
    yield* this.container(Char.CloseBrace, () => this.member(visit));
  }

  /** Walks the array that is next. `visit` must move over the item. */
  *items(visit: (index: number) => Walk): Walk {
    yield* this.container(Char.CloseBracket, (index) => this.step(index, visit(index)));
  }

  private join(parts: (Buffer | string)[]): Buffer {
    // The first part may lie in `joined` itself, and is then moved toward its start.
    this.joined.length = 0;
    this.joined.reserve(parts.reduce((length, part) => length + part.length, 0));
    for (const part of parts) {
      if (typeof part === 'string') this.joined.text(part);
      else this.joined.append(part);
    }
    return this.joined.view();
  }

  private *member(visit: (name: string) => Walk): Walk {
    yield* this.expect(Char.Quote, 'a key in double quotes');
    const name = (yield* this.value()).string(ROOT);
    yield* this.expect(Char.Colon, '":"');
    this.at++;
    yield* this.step(name, visit(name));
  }

  private *step(key: string | number, walk: Walk): Walk {
    this.path.push(key);
    yield* walk;
    this.path.pop();
  }

  private *container(close: Char, visit: (index: number) => Walk): Walk {
    this.at++;
    for (let index = 0; (yield* this.peek()) !== close; index++) {
      yield* visit(index);
      if ((yield* this.peek()) === close) break;
      yield* this.expect(Char.Comma, `"," or "${String.fromCharCode(close)}"`);
      this.at++;
    }
    this.at++;
  }

  private *expect(byte: Char, expected: string): Walk {
    if ((yield* this.peek()) !== byte) yield* this.advance(() => this.scanner.unexpected(expected, this.at));
  }

  private *advance(step: () => number): Walk {
    const end = yield* this.attempt(step);
    if (end < 0) throw this.error(this.scanner.problem);
    this.at = end;
  }
}
