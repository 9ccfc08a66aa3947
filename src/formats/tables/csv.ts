import { pipeline } from 'node:stream';
import { type CsvError, parse } from 'csv-parse';
import { CHUNK_BYTES, peek } from '../../base/chunks';
import { InputError } from '../../base/errors';
import type { Input } from '../../features/input';
import { TOO_LARGE } from '../../json/limits';
import { declineFault, repeatsGraveFault } from '../earlier';
import { inChunks, lineFor } from '../lines';
import type { OpenOptions } from '../options';
import { checkedText, decodedText } from '../text';
import { type CsvLayout, findLayout, parserOptions } from './csv-layout';
import { extentOf, isFilled, warnOfTitle } from './header';
import { RowReader } from './rows';

/** Opens CSV or TSV, as features if it has columns of geometry and otherwise as plain records. */
export async function openCsv(bytes: AsyncIterable<Buffer>, options: OpenOptions): Promise<Input> {
  const { head, chunks } = await peek(decodedText(bytes, options), CHUNK_BYTES);
  let layout = findLayout(head, options);
  const earlierLayout = options.earlier && findLayout(head, options, options.earlier.source.fields);
  if (earlierLayout && earlierLayout.offset > layout.offset) {
    const fault = 'took a row of data for the header';
    if (await repeatsGraveFault(fault, options)) layout = earlierLayout;
    else declineFault(fault, options);
  }
  const headerLine = 1 + lineBreaksIn(head.toString('latin1', 0, layout.offset));
  if (layout !== earlierLayout) warnOfTitle(layout, `line ${headerLine}`, options);
  const reader = new RowReader(layout, options);

  const rowLines: number[] = [];
  async function* lines(): AsyncGenerator<string> {
    for await (const { cells, line } of rowsBelowHeader(chunks, layout, headerLine)) {
      rowLines.push(line);
      yield lineFor(() => reader.read(cells));
    }
  }
  const format = layout.delimiter === '\t' ? 'TSV' : 'CSV';
  return {
    chunks: inChunks(lines()),
    translated: { format, ...reader.translation(), lineOf: (index) => rowLines[index] },
  };
}

async function* rowsBelowHeader(
  chunks: AsyncIterable<Buffer>,
  { delimiter, isSpaced, offset, header }: CsvLayout,
  headerLine: number,
): AsyncGenerator<{ cells: string[]; line: number }> {
  let endsItsLine = true;
  async function* fromHeader(): AsyncGenerator<string> {
    for await (const text of checkedText(without(offset, chunks))) {
      if (text !== '') endsItsLine = /[\r\n]/.test(text.slice(-1));
      yield text;
    }
  }
  // Failing at once would drop the rows that are parsed but not yet counted, and with them the line of the open quote.
  let isQuoteOpen = false;
  const on_skip = (error: CsvError | undefined): undefined => {
    if (error?.code !== 'CSV_QUOTE_NOT_CLOSED') throw new InputError(TOO_LARGE);
    isQuoteOpen = true;
  };
  const parser = parse({ ...parserOptions(delimiter, isSpaced), skip_records_with_error: true, on_skip });
  // A failure at either end also ends the loop below, which reports it.
  const records: AsyncIterable<string[]> = pipeline(fromHeader(), parser, () => {});
  const width = extentOf(header);
  let next = headerLine;
  let shortLine: number | undefined;
  for await (const cells of records) {
    const line = next;
    // The parser's own count of lines is slow, and counts a quoted CRLF twice.
    next += cells.reduce((count, cell) => count + lineBreaksIn(cell), 1);
    const isRow = line > headerLine && cells.some(isFilled);
    shortLine = isRow && cells.length < width ? line : undefined;
    if (isRow) yield { cells, line };
  }
  if (isQuoteOpen) throw new InputError('a quote is never closed; is the file cut short?', { line: next });
  // Spreadsheets leave out a row's last empty cells, but they do end its line.
  if (shortLine !== undefined && !endsItsLine) {
    throw new InputError('the last row has too few cells and no end; is the file cut short?', { line: shortLine });
  }
}

async function* without(length: number, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let left = length;
  for await (const chunk of chunks) {
    yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

function lineBreaksIn(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}
