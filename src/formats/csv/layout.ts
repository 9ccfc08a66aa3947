import { type Options, parse } from 'csv-parse/sync';
import { InputError } from '../../base/errors';
import { MAX_VALUE_BYTES } from '../../json/limits';
import type { FormatOptions } from '../options';
import { findGeometry, holdsGeometry } from './columns';

/** How a table is laid out, as far as its start shows. */
export interface TableLayout {
  delimiter: string;
  /** Whether a space follows each delimiter, as when a table is typed by hand. */
  isSpaced: boolean;
  /** Where the header starts, in bytes. */
  offset: number;
  /** The names of the columns, without padding. */
  header: string[];
  /** The first few rows below the header. */
  rows: string[][];
  /** The first cell of any title above the header. */
  title?: string;
}

interface SampledRow {
  cells: string[];
  offset: number;
}

/** In the order that settles a tie, since a comma is the likeliest to be a part of the text. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLED_ROWS = 200;
const MOST_TITLE_ROWS = 20;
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

export function findLayout(head: Buffer, options: FormatOptions): TableLayout {
  const [separatorLine = '', declared] = SEPARATOR_LINE.exec(head.toString('latin1', 0, 16)) ?? [];
  const readings = (declared ? [declared] : DELIMITERS).map((delimiter) => {
    const rows = sample(head, separatorLine.length, delimiter);
    const named = rows.slice(0, MOST_TITLE_ROWS).findIndex((_, index) => headsGeometry(rows.slice(index), options));
    const width = commonest(rows.map(({ cells }) => cells.length));
    const agreeing = width > 1 ? rows.filter(({ cells }) => cells.length === width).length : 0;
    return { delimiter, rows, named, score: agreeing + (named >= 0 ? SAMPLED_ROWS : 0) };
  });
  const best = readings.reduce((a, b) => (b.score > a.score ? b : a));
  // A table of one column has no delimiter to find, and is CSV all the same.
  const isOneColumn = readings.every(({ score }) => score === readings[0].score) && best.rows[0]?.cells.length === 1;
  const { delimiter, rows, named } = isOneColumn ? readings[readings.length - 1] : best;
  if (rows.length === 0) throw new InputError('there is no header row; is a quote left open, or the table empty?');

  const index = named >= 0 ? named : headerByWidth(rows);
  const isSpaced = rows.slice(index).every(({ cells }) => cells.slice(1).every((cell) => /^( |$)/.test(cell)));
  return {
    delimiter,
    isSpaced: isSpaced && rows[index].cells.length > 1 && delimiter !== '\t',
    offset: rows[index].offset,
    header: namesIn(rows[index].cells),
    rows: rows.slice(index + 1).map(({ cells }) => cells),
    title: index > 0 ? rows[0].cells.find(isFilled) : undefined,
  };
}

export function isFilled(cell: string): boolean {
  return /\S/.test(cell);
}

function sample(head: Buffer, start: number, delimiter: string): SampledRow[] {
  const rows: SampledRow[] = [];
  let offset = start;
  const on_record = (cells: string[], { bytes }: { bytes: number }): string[] => {
    if (cells.some(isFilled)) rows.push({ cells, offset });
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

function namesIn(cells: string[]): string[] {
  // Padding before a quote hides it from the parser.
  return cells.slice(0, extentOf(cells)).map((cell) => (/^\s*"(.*)"\s*$/.exec(cell)?.[1] ?? cell).trim());
}

/** Whether the first row names columns of geometry, and the rows below it bear that out. */
function headsGeometry([header, ...below]: SampledRow[], options: FormatOptions): boolean {
  const rows = below.map(({ cells }) => cells);
  try {
    const columns = findGeometry(namesIn(header.cells), rows, options);
    return columns !== undefined && rows.some((row) => holdsGeometry(row, columns));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A title is narrower than the table below it, even where a spreadsheet has padded it with empty cells. */
function headerByWidth(rows: SampledRow[]): number {
  const width = commonest(rows.map(({ cells }) => extentOf(cells)));
  const isWide = ({ cells }: SampledRow): boolean =>
    extentOf(cells) >= width && 2 * cells.filter(isFilled).length >= width;
  return Math.max(0, rows.slice(0, MOST_TITLE_ROWS).findIndex(isWide));
}

function extentOf(cells: string[]): number {
  return cells.findLastIndex(isFilled) + 1;
}

/** On a tie, the largest. */
function commonest(values: number[]): number {
  const countOf = (value: number): number => values.filter((other) => other === value).length;
  return [...new Set(values)].sort((a, b) => countOf(b) - countOf(a) || b - a).at(0) ?? 0;
}
