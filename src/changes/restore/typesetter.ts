import { Char, isLineEnd } from '../../json/ascii';
import { Kind, NONE, ROOT, type Tape, type Token } from '../../json/tape';

/** Writes values in the way that a feature's text is written: its line ends, indentation and spacing. */
export class Typesetter {
  readonly lineEnd: string;
  /** What follows a colon, or a comma within a line. */
  readonly space: string;
  private readonly indentStep: string;
  /** What is inside the brackets of a list on one line. */
  private padding = '';
  /** Lists of this height and above have an item a line. A list of numbers has the height 1. */
  private brokenFrom = Infinity;

  /** `margin` is the indentation of the line on which the feature starts. */
  constructor(
    private readonly tape: Tape,
    private readonly margin: string,
  ) {
    const firstKey = tape.first(ROOT);
    const isEmpty = tape.isEmpty(ROOT);
    this.space = !isEmpty && tape.bytes[tape.start(tape.valueAfter(firstKey)) - 1] === Char.Space ? ' ' : '';
    this.lineEnd = tape.bytes.includes('\r\n') ? '\r\n' : '\n';
    const step = isEmpty || !this.startsLine(firstKey) ? '' : this.indentAt(tape.start(firstKey)).slice(margin.length);
    this.indentStep = step || (margin.includes('\t') ? '\t' : '  ');
    if (step !== '' && this.isExpanded(tape.member(ROOT, 'properties'))) this.brokenFrom = 1;
  }

  /** Takes the layout of lists from this one, by way of its first items. */
  imitate(list: Token): void {
    const { tape } = this;
    if (list === NONE || tape.kind(list) !== Kind.Array || tape.isEmpty(list)) return;
    this.brokenFrom = Infinity;
    for (let at = list; tape.kind(at) === Kind.Array && !tape.isEmpty(at); at = tape.first(at)) {
      const [first, second] = [tape.first(at), tape.next(tape.first(at))];
      if (this.startsLine(second < tape.next(at) ? second : first)) this.brokenFrom = heightOf(tape, at);
      this.padding = !this.startsLine(first) && tape.bytes[tape.start(at) + 1] === Char.Space ? ' ' : '';
    }
  }

  /** A value of another tape, to stand on a line with this indentation. Scalars stay as they were written. */
  print(from: Tape, token: Token, indent: string): string {
    const kind = from.kind(token);
    if (kind !== Kind.Array && kind !== Kind.Object) return from.text(token);
    const [open, close] = kind === Kind.Array ? '[]' : '{}';
    if (from.isEmpty(token)) return open + close;
    const isBroken = heightOf(from, token) >= this.brokenFrom;
    const inner = isBroken ? indent + this.indentStep : indent;
    const items =
      kind === Kind.Array
        ? from.items(token).map((item) => this.print(from, item, inner))
        : from
            .keys(token)
            .map((key) => `${from.text(key)}:${this.space}${this.print(from, from.valueAfter(key), inner)}`);
    if (!isBroken) return open + this.padding + items.join(`,${this.space}`) + this.padding + close;
    return open + items.map((item) => this.lineEnd + inner + item).join(',') + this.lineEnd + indent + close;
  }

  /** The indentation for the members of an object that has one a line. Nothing for an object that does not. */
  memberIndent(object: Token): string | undefined {
    const { tape } = this;
    if (tape.isEmpty(object)) return undefined;
    const last = tape.keys(object).at(-1)!;
    return this.startsLine(last) ? this.indentAt(tape.start(last)) : undefined;
  }

  /** The indentation of the line that holds an offset. */
  indentAt(offset: number): string {
    const { bytes } = this.tape;
    const start = bytes.lastIndexOf(Char.LineFeed, offset) + 1;
    if (start === 0) return this.margin;
    let end = start;
    while (isIndent(bytes[end])) end++;
    return bytes.toString('latin1', start, end);
  }

  startsLine(token: Token): boolean {
    const { bytes } = this.tape;
    let before = this.tape.start(token) - 1;
    while (isIndent(bytes[before])) before--;
    return isLineEnd(bytes[before]);
  }

  private isExpanded(object: Token): boolean {
    return object !== NONE && this.tape.kind(object) === Kind.Object && this.memberIndent(object) !== undefined;
  }
}

export function isIndent(byte: number): boolean {
  return byte === Char.Space || byte === Char.Tab;
}

/** How deep a value goes, judged by one item at each level, as those of coordinates are all alike. */
function heightOf(tape: Tape, token: Token): number {
  const kind = tape.kind(token);
  if (kind !== Kind.Array && kind !== Kind.Object) return 0;
  if (tape.isEmpty(token)) return 1;
  return 1 + heightOf(tape, kind === Kind.Array ? tape.first(token) : tape.valueAfter(tape.keys(token).at(-1)!));
}
