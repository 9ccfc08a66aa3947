import { streamOf } from '../base/chunks';
import type { Input } from '../features/input';

/** A document's text, read in parts so that it is never copied whole. Offsets are in UTF-16 units. A string is one. */
export interface Text {
  readonly length: number;
  /** May stop one short of `end`, as an editor's document does between CR and LF. */
  slice(start: number, end: number): string;
}

const FIRST_SLICE = 2048;
// V8 puts a much longer string in fresh memory of its own, which costs more than reading it.
const LARGEST_SLICE = 16 * 1024;

/** The text from `start` on. Slices begin small, for a reader that may need little, and never split a character. */
export function* slicesOf(text: Text, start = 0): Generator<string> {
  for (let offset = start, size = FIRST_SLICE; offset < text.length; size = Math.min(size * 2, LARGEST_SLICE)) {
    let slice = text.slice(offset, Math.min(offset + size, text.length));
    const last = slice.charCodeAt(slice.length - 1);
    if (last >= 0xd800 && last < 0xdc00 && offset + slice.length < text.length) slice = slice.slice(0, -1);
    if (slice === '') return;
    offset += slice.length;
    yield slice;
  }
}

/** A change to a text: `removed` units at `offset` gave way to `inserted` ones. */
export interface Edit {
  offset: number;
  removed: number;
  inserted: number;
}

export interface Span {
  start: number;
  end: number;
}

/** A span of the new text that differs from the old, and how much longer it is than what it replaced. */
export interface ChangedSpan extends Span {
  growth: number;
}

/** The spans, in order and apart, that edits made one after another have changed. */
export function changedSpans(edits: readonly Edit[]): ChangedSpan[] {
  let spans: ChangedSpan[] = [];
  for (const { offset, removed, inserted } of edits) {
    const growth = inserted - removed;
    const before = spans.filter(({ end }) => end < offset);
    const after = spans.filter(({ start }) => start > offset + removed);
    const touched = spans.slice(before.length, spans.length - after.length);
    const merged = {
      start: Math.min(offset, touched[0]?.start ?? offset),
      end: Math.max(offset + removed, touched.at(-1)?.end ?? 0) + growth,
      growth: touched.reduce((sum, span) => sum + span.growth, growth),
    };
    spans = [
      ...before,
      merged,
      ...after.map((span) => ({ ...span, start: span.start + growth, end: span.end + growth })),
    ];
  }
  return spans;
}

export function lineBreaksIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** A text as an input to register. */
export function textInput(text: Text): Input {
  function* chunks(): Generator<Buffer> {
    for (const slice of slicesOf(text)) yield Buffer.from(slice);
  }
  return { chunks: streamOf(chunks()), size: text.length };
}
