// Parts are written as they come and put in order afterwards. Each ends with a comma, as all that is written does.
import { Char } from '../json/ascii';
import { type ByteWriter, Literal, type Words, compareSpans, wordsOf } from '../json/bytes';

/** Where a part's text is. */
export interface PartSpan {
  start: number;
  end: number;
}

/** A collection of two or more, sorted. Only the outermost is written out, so that depth never multiplies the copying. */
export type Collection = (PartSpan | Collection)[];

const COLLECTION_START = new Literal('{"geometries":[');
const COLLECTION_END = new Literal('"type":"GeometryCollection"},');

/** Orders parts as their canonical texts would sort. */
export function compareParts(bytes: Buffer, a: PartSpan | Collection, b: PartSpan | Collection): number {
  // `{"coordinates"` comes before `{"geometries"`.
  if (!Array.isArray(a)) return Array.isArray(b) ? -1 : compareSpans(bytes, a.start, a.end, b.start, b.end);
  if (!Array.isArray(b)) return 1;
  for (let i = 0; i < a.length && i < b.length; i++) {
    const difference = compareParts(bytes, a[i], b[i]);
    if (difference !== 0) return difference;
  }
  // The longer goes on with `,`, which comes before `]`.
  return b.length - a.length;
}

/** Puts adjacent spans at the end of `out` in order. */
export function sortSpans(out: ByteWriter, spans: PartSpan[]): void {
  const sorted = spans.toSorted((a, b) => compareParts(out.bytes, a, b));
  if (sorted.every((span, i) => span === spans[i])) return;
  const first = spans[0].start;
  const unsorted = takeFrom(out, first);
  for (const { start, end } of sorted) out.copy(unsorted, start - first, end - first);
}

/** Replaces the parts that `out` holds with the collection that they make. */
export function assemble(out: ByteWriter, collection: Collection): void {
  const parts = takeFrom(out, 0);
  function write(part: PartSpan | Collection): void {
    if (!Array.isArray(part)) return out.copy(parts, part.start, part.end);
    out.literal(COLLECTION_START);
    part.forEach(write);
    closeList(out);
    out.literal(COLLECTION_END);
  }
  write(collection);
}

/** Turns the comma after the last item into the closing bracket. */
export function closeList(out: ByteWriter): void {
  out.bytes[out.length - 1] = Char.CloseBracket;
  out.byte(Char.Comma);
}

function takeFrom(out: ByteWriter, start: number): Words {
  const taken = wordsOf(Buffer.from(out.bytes.subarray(start, out.length)));
  out.length = start;
  return taken;
}
