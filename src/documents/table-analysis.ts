import { InputError } from '../base/errors';
import { propertyKeys } from '../changes/originals/original';
import { type Splice, spliceBetween } from '../changes/restore/patch';
import type { Repair } from '../changes/restore/restore';
import { DEFAULT_CRS, crsName } from '../crs/names';
import { FeatureReader } from '../features/feature-reader';
import { featureFrom } from '../features/label';
import { hasValue } from '../formats/geometry/cells';
import type { OpenOptions } from '../formats/options';
import type { CsvSteps } from '../formats/tables/csv';
import { SAMPLED_ROWS, isFilled, namedWidthOf, warnOfTitle } from '../formats/tables/header';
import { NONE } from '../json/tape';
import { holdsRecords } from '../registry/entry-index';
import type { FeatureSource } from '../registry/source';
import { Checker } from '../verdicts/checker';
import { VerdictTable } from '../verdicts/verdict-table';
import { DocumentAnalysis, MOST_UNITS_TO_REREAD } from './document-analysis';
import { TableReading } from './table-reading';
import { type TextRow, rowsOf } from './table-rows';
import { type ChangedSpan, type Span, type Text, lineBreaksIn } from './text';

export interface TableOptions extends OpenOptions {
  steps?: CsvSteps;
  /** The file as saved, for an unedited document. An editor gives all line breaks one form, those in cells too. */
  savedText?: string;
}

const ROWS_IN_STEP = 64;

export class TableAnalysis extends DocumentAnalysis {
  /** The values, by row, that are saved with other line breaks than the text has. */
  private readonly savedValues = new Map<number, string[]>();

  constructor(
    text: Text,
    sources: FeatureSource[],
    private readonly reading: TableReading,
    private readonly options: TableOptions,
  ) {
    super(text, new Checker(sources, { pairsWithAll: true, isUntyped: true }));
    this.crs = options.crs ? crsName(options.crs) : (reading.crs ?? DEFAULT_CRS);
    this.holds = reading.geometryColumns.length > 0 ? 'geojson' : 'records';
  }

  override get namesNoCrs(): boolean {
    return (this.options.crs ?? this.reading.crs) === undefined;
  }

  /** Reads the whole text, yielding the fraction done now and then. */
  *read(): Generator<number, this> {
    const { text, reading, options } = this;
    const saved = options.savedText === undefined ? undefined : valuesIn(options.savedText, options);
    const add = this.rowAdder(this.table, 0);
    let line = 1 + lineBreaksIn(text.slice(0, reading.start));
    warnOfTitle(reading.layout, `line ${line - 1}`, options);
    for (const row of rowsOf(text, reading.start, reading.layout)) {
      const values = valuesOf(row);
      const reason = this.faultIn(row);
      if (reason) this.breakdown = { reason, position: { offset: row.start, line, column: 1 } };
      if (row.endedBy !== 'quote' && values.some(isFilled)) {
        add(row, this.asSaved(values, saved?.next().value as string[] | undefined), line);
        if (this.total % ROWS_IN_STEP === 0) yield row.end / text.length;
      }
      line += row.cells.reduce((count, { value, isQuoted }) => count + (isQuoted ? lineBreaksIn(value) : 0), 1);
    }
    return this;
  }

  textOf(index: number): string {
    return this.reading.read(this.savedValues.get(index) ?? valuesOf(this.rowAt(index)));
  }

  fieldSpan(index: number, field: string): Span | undefined {
    if (this.status(index) === 'invalid') return undefined;
    const column = this.reading.columnOf(this.ownName(index, this.feature(index)!, field));
    return column === undefined ? undefined : this.spanOf(index, [column]);
  }

  geometrySpan(index: number): Span | undefined {
    return this.spanOf(index, this.reading.geometryColumns);
  }

  restoreEdit(index: number, repair: Repair): Splice {
    const row = this.rowAt(index);
    const changed = this.reading.cellsFor(repair, row, this.geometryModel(index));
    const before = this.text.slice(row.start, row.end);
    let after = before;
    for (let column = row.cells.length; column <= Math.max(...changed.keys()); column++) {
      after += this.reading.separator + (changed.get(column) ?? '');
    }
    for (const [column, { start, end }] of [...row.cells.entries()].reverse()) {
      if (!changed.has(column)) continue;
      after = after.slice(0, start - row.start) + changed.get(column)! + after.slice(end - row.start);
    }
    const splice = spliceBetween(before, after);
    return { ...splice, start: row.start + splice.start, end: row.start + splice.end };
  }

  insertEdit(features: string[]): Splice {
    const { reading, text, total } = this;
    if (this.breakdown) {
      throw new InputError(`mend line ${this.breakdown.position.line} first: ${this.breakdown.reason}`);
    }
    const model = total > 0 ? this.rowAt(total - 1) : undefined;
    const geometryModel = this.geometryModel(total - 1);
    const rows = features.map((feature) => {
      const cells = reading.cellsFor(this.contentsOf(feature), model, geometryModel);
      return reading.layout.header.map((_, column) => cells.get(column) ?? '').join(reading.separator);
    });
    const at = model?.end ?? text.slice(0, reading.start).trimEnd().length;
    return { start: at, end: at, text: rows.map((row) => reading.lineEnd + row).join('') };
  }

  protected reread(spans: ChangedSpan[]): boolean {
    const { savedText, steps } = this.options;
    if (savedText !== undefined || steps?.isForSavedFile) return false;
    if (spans.length === 0) return true;
    if (spans[0].start < this.reading.start) return false;
    const isInSample = this.total <= SAMPLED_ROWS || spans[0].start <= this.table.end(SAMPLED_ROWS);
    if (isInSample && !this.isLaidOutAsBefore()) return false;
    const budget = { units: MOST_UNITS_TO_REREAD };
    while (spans.length > 0) if (!this.rereadSpan(spans, budget)) return false;
    return true;
  }

  private isLaidOutAsBefore(): boolean {
    try {
      return new TableReading(this.text, this.options, this.options.steps).readsLike(this.reading);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  /**
   * Takes the first span off the list. Reads from the row before it until a row starts where an old one did, from
   * which the old rows hold again, and takes in any other spans met on the way.
   */
  private rereadSpan(spans: ChangedSpan[], budget: { units: number }): boolean {
    const { table } = this;
    const span = spans.shift()!;
    const touched = table.firstEndingAfter(span.start - 1);
    const from = Math.max(0, touched < table.count && table.start(touched) < span.start ? touched : touched - 1);
    const origin = from === 0 ? this.reading.start : table.start(from);
    const rows = new VerdictTable();
    const add = this.rowAdder(rows, origin);
    let to = table.count;
    for (const row of rowsOf(this.text, origin, this.reading.layout)) {
      while (spans.length > 0 && spans[0].start <= row.next) {
        span.growth += spans[0].growth;
        span.end = spans.shift()!.end;
      }
      const old = row.start > span.end ? table.firstEndingAfter(row.start - span.growth) : table.count;
      if (old < table.count && table.start(old) === row.start - span.growth) {
        to = old;
        break;
      }
      if (this.faultIn(row) || (budget.units -= row.next - row.start) < 0) return false;
      const values = valuesOf(row);
      if (values.some(isFilled)) add(row, values, 1);
    }
    this.replaceRows(from, to, rows, origin, span.growth);
    return true;
  }

  /** Gives rows their verdicts through the reader that a file's rows go through. */
  private rowAdder(table: VerdictTable, origin: number): (row: TextRow, values: string[], line: number) => void {
    let position = { offset: 0, line: 1, column: 1 };
    const reader = new FeatureReader(
      (feature) => {
        const verdict = this.checker.check(feature, reader);
        // A place in the row's JSON is none in the document.
        if (verdict.detail?.cause) verdict.detail.cause.within = { offset: 0, line: 1, column: 1 };
        table.add(verdict, position);
      },
      { within: 'sequence', isTranslated: true, crs: this.crs },
    );
    return (row, values, line) => {
      position = { offset: row.start - origin, line, column: 1 };
      this.mayDifferFromFile ||= row.cells.some(({ value, isQuoted }) => isQuoted && /[\r\n]/.test(value));
      reader.push(`${this.reading.read(values)}\n`);
      reader.restingIn();
      table.finishRow(row.end - origin);
    };
  }

  private asSaved(values: string[], saved: string[] | undefined): string[] {
    if (!saved?.some((value, column) => value !== values[column])) return values;
    const plain = (cells: string[]): string => JSON.stringify(cells.map((cell) => cell.replace(/\r\n?/g, '\n')));
    if (plain(saved) !== plain(values)) return values;
    this.savedValues.set(this.total, saved);
    return saved;
  }

  /** Why the command line would stop at this row, if it would. */
  private faultIn(row: TextRow): string | undefined {
    if (row.endedBy === 'quote') return 'a quote is never closed; is the file cut short?';
    const isShort = row.endedBy === 'text' && row.cells.length < namedWidthOf(this.reading.layout.header);
    if (!isShort || !valuesOf(row).some(isFilled)) return undefined;
    return 'the last row has too few cells and no end; is the file cut short?';
  }

  private rowAt(index: number): TextRow {
    const [row] = rowsOf(this.text, this.table.start(index), this.reading.layout);
    return row;
  }

  private spanOf(index: number, columns: number[]): Span | undefined {
    const cells = this.rowAt(index).cells.filter((_, column) => columns.includes(column));
    return cells.length === 0 ? undefined : { start: cells[0].start, end: cells.at(-1)!.end };
  }

  /** A cell that shows how geometry is written: this row's if it has one. */
  private geometryModel(index: number): string {
    const [column] = this.reading.geometryColumns;
    const own = index < 0 ? [] : [valuesOf(this.rowAt(index))];
    return [...own, ...this.reading.layout.rows].map((values) => values[column]?.trim() ?? '').find(hasValue) ?? '';
  }

  /** A feature's `id` member is in no signature, so a table with no column for it does without. */
  private contentsOf(text: string): Repair {
    const feature = featureFrom(text)!;
    const { tape, geometry, id } = feature;
    const fields = new Map(id === NONE || this.reading.columnOf('id') === undefined ? [] : [['id', tape.text(id)]]);
    for (const [name, key] of propertyKeys(feature)) fields.set(name, tape.text(tape.valueAfter(key)));
    return { geometry: geometry === NONE ? undefined : tape.text(geometry), fields };
  }
}

function valuesOf({ cells }: TextRow): string[] {
  return cells.map(({ value }) => value);
}

function* valuesIn(text: string, options: TableOptions): Generator<string[]> {
  const { start, layout } = new TableReading(text, options, options.steps);
  for (const row of rowsOf(text, start, layout)) if (valuesOf(row).some(isFilled)) yield valuesOf(row);
}

/**
 * Analyses a document of CSV, yielding the fraction done. Unless it `isExpected` to be data, this gives nothing for a
 * text that is no table, or that no source could have a row of. Otherwise it throws an `InputError` for the first.
 */
export function* analyzeTable(
  text: Text,
  sources: FeatureSource[],
  options: TableOptions,
  isExpected = false,
): Generator<number, TableAnalysis | undefined> {
  let reading: TableReading;
  try {
    reading = new TableReading(text, options, options.steps);
  } catch (error) {
    if (isExpected || !(error instanceof InputError)) throw error;
    return undefined;
  }
  const mayBeRegistered = reading.geometryColumns.length > 0 ? sources.length > 0 : sources.some(holdsRecords);
  return isExpected || mayBeRegistered ? yield* new TableAnalysis(text, sources, reading, options).read() : undefined;
}
