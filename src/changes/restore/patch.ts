import { Char, isBlank, isLineEnd } from '../../json/ascii';
import { ByteWriter } from '../../json/bytes';
import { Scanner } from '../../json/scanner';
import { Kind, ROOT, type Tape, type Token, isFiniteNumber } from '../../json/tape';
import { Typesetter, isIndent } from './typesetter';

/** Changes to a JSON text that leave all the rest of it as it is, comments included. */
export class Patch {
  readonly typesetter: Typesetter;
  private readonly splices: Splice[] = [];
  private readonly scanner = new Scanner();

  constructor(
    private readonly tape: Tape,
    margin: string,
  ) {
    this.typesetter = new Typesetter(tape, margin);
    this.scanner.bytes = tape.bytes;
  }

  get result(): string {
    return spliced(this.tape.bytes, this.splices);
  }

  /** Makes a value equal to one on another tape. Lists of one length are changed item by item. */
  replace(token: Token, from: Tape, value: Token = ROOT): void {
    const { tape, typesetter } = this;
    const [kind, newKind] = [tape.kind(token), from.kind(value)];
    if (kind === Kind.Array && newKind === Kind.Array) {
      const [items, newItems] = [tape.items(token), from.items(value)];
      if (items.length === newItems.length) return items.forEach((item, i) => this.replace(item, from, newItems[i]));
    }
    const isSameNumber = isFiniteNumber(kind) && isFiniteNumber(newKind) && tape.number(token) === from.number(value);
    // Two long integers can be one double.
    if (isSameNumber && Math.abs(tape.number(token)) <= Number.MAX_SAFE_INTEGER) return;
    const indent = newKind === Kind.Array || newKind === Kind.Object ? typesetter.indentAt(tape.start(token)) : '';
    this.splices.push({ start: tape.start(token), end: tape.end(token), text: typesetter.print(from, value, indent) });
  }

  /** Removes members of an object by their keys, and adds others at its end. Call it once for an object. */
  changeMembers(object: Token, removed: Set<Token>, added: [name: string, value: Tape][]): void {
    const { tape } = this;
    const keys = tape.keys(object);
    const lastKept = keys.findLast((key) => !removed.has(key));
    const hasTrailingComma = keys.length > 0 && this.commaAfter(keys.at(-1)!) !== undefined;
    for (const key of removed) this.remove(key, lastKept === undefined ? added.length > 0 : key < lastKept);
    if (lastKept !== undefined) {
      const comma = this.commaAfter(lastKept);
      const needsComma = added.length > 0 || hasTrailingComma;
      if (comma === undefined && needsComma) this.insert(tape.end(tape.valueAfter(lastKept)), ',');
      if (comma !== undefined && !needsComma) this.cut(comma, comma + 1);
    }
    if (added.length > 0) this.append(object, added, lastKept === undefined, hasTrailingComma ? ',' : '');
  }

  private append(object: Token, added: [string, Tape][], isFirst: boolean, ending: string): void {
    const { tape, typesetter } = this;
    const close = tape.end(object) - 1;
    let at = close;
    while (isBlank(tape.bytes[at - 1])) at--;
    const lineIndent = typesetter.indentAt(at - 1);
    // What comes before the end of a line may be a comment, which would swallow anything put after it.
    const mayFollowComment = tape.bytes.subarray(at, close).some(isLineEnd);
    const ownLine = typesetter.memberIndent(object) ?? (mayFollowComment ? lineIndent : undefined);
    const members = added.map(([name, value], i) => {
      const gap = ownLine !== undefined ? typesetter.lineEnd + ownLine : isFirst && i === 0 ? '' : typesetter.space;
      return `${gap}${JSON.stringify(name)}:${typesetter.space}${typesetter.print(value, ROOT, ownLine ?? lineIndent)}`;
    });
    this.insert(at, members.join(',') + ending);
  }

  /** Takes a member's line with it if it has one to itself, and else the space on the side where the list goes on. */
  private remove(key: Token, isFollowed: boolean): void {
    const { tape } = this;
    const { bytes } = tape;
    const comma = this.commaAfter(key);
    const valueEnd = tape.end(tape.valueAfter(key));
    const end = comma === undefined ? valueEnd : comma + 1;
    let [before, after] = [tape.start(key), end];
    while (isIndent(bytes[before - 1])) before--;
    while (isIndent(bytes[after])) after++;
    if (isLineEnd(bytes[before - 1]) && isLineEnd(bytes[after])) {
      const isCrLf = bytes[before - 1] === Char.LineFeed && bytes[before - 2] === Char.CarriageReturn;
      this.cut(before - (isCrLf ? 2 : 1), after);
    } else if (isFollowed || isLineEnd(bytes[before - 1])) this.cut(tape.start(key), after);
    else this.cut(before, end);
  }

  private commaAfter(key: Token): number | undefined {
    const next = this.scanner.skipBlank(this.tape.end(this.tape.valueAfter(key)));
    return this.tape.bytes[next] === Char.Comma ? next : undefined;
  }

  private insert(at: number, text: string): void {
    this.splices.push({ start: at, end: at, text });
  }

  private cut(start: number, end: number): void {
    this.splices.push({ start, end, text: '' });
  }
}

/** Text to put in place of a span of bytes. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

/** Spans that are removed may overlap. Of two at one offset, the first given comes first. */
export function spliced(bytes: Buffer, splices: Splice[]): string {
  const out = new ByteWriter(bytes.length);
  let done = 0;
  for (const { start, end, text } of splices.toSorted((a, b) => a.start - b.start)) {
    if (start > done) out.append(bytes.subarray(done, start));
    out.text(text);
    done = Math.max(done, end);
  }
  out.append(bytes.subarray(done));
  return out.toString();
}

/** The one small splice, in UTF-16 units, that turns a text into another. It splits no character and no CRLF. */
export function spliceBetween(before: string, after: string): Splice {
  const most = Math.min(before.length, after.length);
  let start = 0;
  while (start < most && before[start] === after[start]) start++;
  if (/[\r\ud800-\udbff]/.test(before[start - 1] ?? '')) start--;
  let kept = 0;
  while (kept < most - start && before[before.length - 1 - kept] === after[after.length - 1 - kept]) kept++;
  if (/[\n\udc00-\udfff]/.test(before[before.length - kept] ?? '')) kept--;
  return { start, end: before.length - kept, text: after.slice(start, after.length - kept) };
}
