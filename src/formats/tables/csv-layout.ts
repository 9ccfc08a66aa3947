import { type Options, parse } from 'csv-parse/sync';
import { InputError } from '../../base/errors';
import { MAX_VALUE_BYTES } from '../../json/limits';
import type { OpenOptions } from '../options';
import {
  SAMPLED_ROWS,
  type TableLayout,
  type TopRow,
  commonest,
  headerByNames,
  headerByShape,
  isFilled,
  layoutFrom,
} from './header';

export interface CsvLayout extends TableLayout {
  delimiter: string;
  /** Whether a space follows each delimiter, as when a table is typed by hand. */
  isSpaced: boolean;
  /** Where the header starts, in bytes. */
  offset: number;
}

interface SampledRow extends TopRow {
  offset: number;
}

/** In the order that settles a tie, since a comma is the likeliest to be a part of the text. */
const DELIMITERS = ['\t', ';', '|', ','];
/** The first line by which a file tells Excel its delimiter. */
const SEPARATOR_LINE = /^"?sep=(.)"?\r?\n/i;

export function parserOptions(delimiter: string, isSpaced = false): Options {
  return {
    delimiter,
    ltrim: isSpaced,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    // People write 5" pipe without quoting it.
    relax_quotes: true,
    max_record_size: MAX_VALUE_BYTES,
  };
}

/** The layout of CSV that starts with `head`, in UTF-8. `headerAmong` may give the header's index, or -1. */
export function findLayout(head: Buffer, options: OpenOptions, headerAmong?: (rows: TopRow[]) => number): CsvLayout {
  const [separatorLine = '', declared] = SEPARATOR_LINE.exec(head.toString('latin1', 0, 16)) ?? [];
  const readings = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const rows = sample(head, separatorLine.length, delimiter);
    const named = headerByNames(rows, options);
    const width = commonest(rows.map(({ cells }) => cells.length));
    const agreeing = width > 1 ? rows.filter(({ cells }) => cells.length === width).length : 0;
    return { delimiter, rows, named, score: agreeing + (named >= 0 ? SAMPLED_ROWS : 0) };
  });
  const best = readings.reduce((a, b) => (b.score > a.score ? b : a));
  // A table of one column has no delimiter to find, and is CSV all the same.
  const isOneColumn = readings.every(({ score }) => score === readings[0].score) && best.rows[0]?.cells.length === 1;
  const { delimiter, rows, named } = isOneColumn ? readings[readings.length - 1] : best;
  if (rows.length === 0) throw new InputError('there is no header row; is a quote left open, or the table empty?');

  const index = [headerAmong?.(rows) ?? -1, named].find((found) => found >= 0) ?? headerByShape(rows);
  const layout = layoutFrom(rows, index);
  const isSpaced = rows.slice(index).every(({ cells }) => cells.slice(1).every((cell) => /^( |$)/.test(cell)));
  return {
    ...layout,
    ...(lacksRowNames(layout) && { header: ['', ...layout.header], hasRowNames: true }),
    delimiter,
    isSpaced: isSpaced && rows[index].cells.length > 1 && delimiter !== '\t',
    offset: rows[index].offset,
  };
}

/** R starts each row with a name of its own, and writes no cell for those in the header. */
function lacksRowNames({ header, rows }: TableLayout): boolean {
  // The sample may end within its last row.
  const whole = rows.length > 2 ? rows.slice(0, -1) : rows;
  if (whole.length < 2 || !whole.every((row) => row.length === header.length + 1)) return false;
  return (
    whole.some((row) => isFilled(row[header.length])) && new Set(whole.map(([name]) => name)).size === whole.length
  );
}

function sample(head: Buffer, start: number, delimiter: string): SampledRow[] {
  const rows: SampledRow[] = [];
  let offset = start;
  let followsGap = false;
  const on_record = (cells: string[], { bytes }: { bytes: number }): string[] => {
    if (cells.some(isFilled)) rows.push({ cells, offset, followsGap });
    followsGap = !cells.some(isFilled);
    offset = start + bytes;
    return cells;
  };
  try {
    parse(head.subarray(start), { ...parserOptions(delimiter), to: SAMPLED_ROWS, on_record });
  } catch {
    // The head may end within quotes. If the file does, reading it will say so.
  }
  return rows;
}
