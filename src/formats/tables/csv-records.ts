import { pipeline } from 'node:stream';
import { type CsvError, parse } from 'csv-parse';
import { InputError } from '../../base/errors';
import { Char } from '../../json/ascii';
import { TOO_LARGE } from '../../json/limits';
import { type CsvLayout, parserOptions } from './csv-layout';

/** A longer record is left to the parser, which knows the limit on size. */
const LONGEST_PLAIN_RECORD = 16 * 1024 * 1024;
const UNFINISHED = -1;
const IRREGULAR = -2;

export class OpenQuote extends Error {}

/**
 * The records of CSV, some at a time. Records that keep to RFC 4180, as nearly all do, are split here, several times
 * faster than by the parser. From the first that does not, the parser reads the rest. Throws `OpenQuote` at the end if
 * a quote is never closed.
 */
export async function* csvRecords(
  texts: AsyncIterableIterator<string>,
  layout: Pick<CsvLayout, 'delimiter' | 'isSpaced'>,
): AsyncGenerator<string[][]> {
  let unread = '';
  async function* rest(): AsyncGenerator<string> {
    yield unread;
    yield* texts;
  }
  try {
    let isPlain = !layout.isSpaced && /^[\t,;|]$/.test(layout.delimiter);
    let leftOver = 0;
    while (isPlain) {
      const next = await texts.next();
      unread += next.done ? '' : next.value;
      // A long record is tried again only when its text has doubled, which keeps this linear.
      if (!next.done && unread.length < 2 * leftOver) continue;
      const { records, length, isIrregular } = plainRecords(unread, layout.delimiter.charCodeAt(0));
      yield records;
      unread = unread.slice(length);
      leftOver = unread.length;
      isPlain = !next.done && !isIrregular && leftOver < LONGEST_PLAIN_RECORD;
    }
    yield* parsedRecords(rest(), layout);
  } finally {
    await texts.return?.();
  }
}

async function* parsedRecords(
  texts: AsyncIterable<string>,
  { delimiter, isSpaced }: Pick<CsvLayout, 'delimiter' | 'isSpaced'>,
): AsyncGenerator<string[][]> {
  // Failing at once would drop the rows that are parsed but not yet counted, and with them the line of the open quote.
  let isQuoteOpen = false;
  const on_skip = (error: CsvError | undefined): undefined => {
    if (error?.code !== 'CSV_QUOTE_NOT_CLOSED') throw new InputError(TOO_LARGE);
    isQuoteOpen = true;
  };
  const parser = parse({ ...parserOptions(delimiter, isSpaced), skip_records_with_error: true, on_skip });
  // A failure at either end also ends the loop below, which reports it.
  const records: AsyncIterable<string[]> = pipeline(texts, parser, () => {});
  for await (const cells of records) yield [cells];
  if (isQuoteOpen) throw new OpenQuote();
}

/** The whole records at the start of a text, and their length. */
function plainRecords(text: string, delimiter: number): { records: string[][]; length: number; isIrregular: boolean } {
  const records: string[][] = [];
  for (let length = 0; ;) {
    const cells: string[] = [];
    const end = readRecord(text, length, delimiter, cells);
    if (end < 0) return { records, length, isIrregular: end === IRREGULAR };
    records.push(cells);
    length = end;
  }
}

/** Fills in `cells`, and gives the offset after the record's line break, or `UNFINISHED`, or `IRREGULAR`. */
function readRecord(text: string, offset: number, delimiter: number, cells: string[]): number {
  for (let start = offset; start < text.length;) {
    const isQuoted = text.charCodeAt(start) === Char.Quote;
    const end = isQuoted ? afterQuotes(text, start) : afterBareCell(text, start, delimiter);
    if (end === text.length) break;
    cells.push(isQuoted ? text.slice(start + 1, end - 1).replaceAll('""', '"') : text.slice(start, end));
    const mark = text.charCodeAt(end);
    start = end + 1;
    if (mark === delimiter) continue;
    if (mark === Char.LineFeed) return start;
    if (mark !== Char.CarriageReturn) return IRREGULAR;
    if (start < text.length) return text.charCodeAt(start) === Char.LineFeed ? start + 1 : start;
  }
  return UNFINISHED;
}

function afterQuotes(text: string, opening: number): number {
  let quote = text.indexOf('"', opening + 1);
  while (quote >= 0 && text[quote + 1] === '"') quote = text.indexOf('"', quote + 2);
  return quote < 0 ? text.length : quote + 1;
}

function afterBareCell(text: string, start: number, delimiter: number): number {
  for (let i = start; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code === delimiter || code === Char.LineFeed || code === Char.CarriageReturn) return i;
  }
  return text.length;
}
