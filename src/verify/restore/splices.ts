import { ByteWriter } from '../../json/bytes';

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
