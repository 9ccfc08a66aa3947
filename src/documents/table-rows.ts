// The rows of CSV with their places in the text, which the library that reads files does not give. A property test
// holds the two to the same cells.
import { type Span, type Text, slicesOf } from './text';

export interface CsvDialect {
  delimiter: string;
  /** Whether white space before a cell is no part of it. */
  isSpaced: boolean;
}

/** Its span has any quotes, and its value has not. */
export interface TextCell extends Span {
  value: string;
  isQuoted: boolean;
}

/** Its span leaves out its line end. */
export interface TextRow extends Span {
  cells: TextCell[];
  /** What ends it. A `quote` is one that is never closed. */
  endedBy: 'line' | 'text' | 'quote';
  /** Where the next row starts. */
  next: number;
}

/** The rows from an offset on, which must be where one starts. */
export function* rowsOf(text: Text, start: number, dialect: CsvDialect): Generator<TextRow> {
  const slices = slicesOf(text, start);
  let [part, origin, at, isLast] = ['', start, 0, false];
  while (!isLast || at < part.length) {
    const row = rowAt(part, at, origin, dialect);
    // What follows could be more of the row, or the second half of its line end.
    if (isLast || row.next - origin < part.length) {
      yield row;
      at = row.next - origin;
      continue;
    }
    [part, origin, at] = [part.slice(at), origin + at, 0];
    // Doubling, so that a long row is not read again for each slice.
    for (const wanted = 2 * part.length; !isLast && part.length <= wanted;) {
      const slice = slices.next();
      if (slice.done) isLast = true;
      else part += slice.value;
    }
  }
}

function rowAt(part: string, from: number, origin: number, { delimiter, isSpaced }: CsvDialect): TextRow {
  const cells: TextCell[] = [];
  const row = (end: number, endedBy: TextRow['endedBy'], next = end): TextRow => {
    return { start: origin + from, end: origin + end, cells, endedBy, next: origin + next };
  };
  const endsCell = (at: number): boolean =>
    at === part.length || part[at] === delimiter || part[at] === '\n' || part[at] === '\r';

  for (let at = from; ; at++) {
    while (isSpaced && !endsCell(at) && /\s/.test(part[at])) at++;
    const start = at;
    const close = part[start] === '"' ? closingQuote(part, start) : undefined;
    if (close === -1) return row(part.length, 'quote');
    if (close !== undefined) at = close + 1;
    const quotesEnd = at;
    while (!endsCell(at)) at++;

    const rest = part.slice(quotesEnd, at);
    const quoted = close === undefined ? undefined : part.slice(start + 1, close).replaceAll('""', '"');
    // Quotes that do not enclose the whole cell are a part of its value.
    const value = quoted === undefined ? rest : rest === '' ? quoted : `"${quoted}"${rest}`;
    cells.push({ start: origin + start, end: origin + at, value, isQuoted: quoted !== undefined });
    if (at === part.length) return row(at, 'text');
    if (part[at] !== delimiter) return row(at, 'line', at + (part.startsWith('\r\n', at) ? 2 : 1));
  }
}

function closingQuote(part: string, open: number): number {
  let quote = part.indexOf('"', open + 1);
  while (quote >= 0 && part[quote + 1] === '"') quote = part.indexOf('"', quote + 2);
  return quote;
}

/** A value as a cell, in quotes if it needs them or `isQuoted` asks. */
export function cellText(value: string, { delimiter }: CsvDialect, isQuoted = false): string {
  const needsQuotes = value.includes(delimiter) || /["\r\n]|^\s|\s$/.test(value);
  return isQuoted || needsQuotes ? `"${value.replaceAll('"', '""')}"` : value;
}
