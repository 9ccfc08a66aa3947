import { InputError } from '../base/errors';
import { propertyKeys } from '../changes/originals/original';
import type { Splice } from '../changes/restore/patch';
import { type Repair, applyRepair } from '../changes/restore/restore';
import { DEFAULT_CRS, crsName } from '../crs/names';
import { crsOfFeature } from '../features/crs-member';
import { FeatureReader } from '../features/feature-reader';
import { GEOJSON_HINT } from '../features/hint';
import { featureFrom } from '../features/label';
import type { Layout } from '../features/list-reader';
import { DocumentError } from '../features/window';
import type { FormatOptions } from '../formats/options';
import { type Path, formatPointer } from '../json/pointer-text';
import { positionAt } from '../json/position';
import { NONE, ROOT, type Token } from '../json/tape';
import { holdsRecords } from '../registry/entry-index';
import { type FeatureSource, recordFieldsOf } from '../registry/source';
import { type Feature, isGeoJson } from '../signature/feature';
import { Checker } from '../verdicts/checker';
import type { Verdict } from '../verdicts/verdict';
import { VerdictTable } from '../verdicts/verdict-table';
import { DocumentAnalysis, MOST_UNITS_TO_REREAD, type Snapshot } from './document-analysis';
import { gapBefore, laidOutLike, marginAt } from './json-layout';
import { type ChangedSpan, type Span, type Text, slicesOf, textInput } from './text';

// This much of a text tells about how many features it has.
const SAMPLE_UNITS = 512 * 1024;

/** The one list that holds all of a text's features. */
interface OnlyList {
  number: number;
  layout: Layout;
  path: Path;
  /** What the reader concluded from the first feature, beyond its verdict. */
  opening: string;
}

export class JsonAnalysis extends DocumentAnalysis {
  /** Whether its features were taken out of other JSON, the rest of which is in no signature. */
  private isNested = false;
  private list: OnlyList | undefined;
  /** That of the list which has the last feature. */
  private lastLayout: Layout | undefined;

  /** Unless `nested` is false, GeoJSON is looked for inside other JSON. */
  constructor(
    text: Text,
    sources: FeatureSource[],
    protected readonly options: Snapshot['where'] = {},
  ) {
    super(text, new Checker(sources, { pairsWithAll: true }));
  }

  /** Reads the whole text, yielding the fraction done after each slice. */
  *read(): Generator<number, this> {
    const { at, crs, nested = true } = this.options;
    const reader = new FeatureReader(
      (feature) => {
        if (this.total === 0) {
          this.holds =
            isGeoJson(feature) || reader.layout === 'collection' || feature.form === 'broken' ? 'geojson' : 'records';
          this.list = {
            number: reader.listNumber,
            layout: reader.layout,
            path: reader.listPath,
            opening: openingOf(feature),
          };
        } else if (reader.listNumber !== this.list?.number) this.list = undefined;
        this.lastLayout = reader.layout;
        this.addRow(this.table, feature, reader);
      },
      { at, crs: crs && crsName(crs), searches: nested, recordFields: recordFieldsOf(this.sources) },
    );
    try {
      let done = 0;
      for (const slice of slicesOf(this.text)) {
        reader.push(slice);
        const fraction = (done += slice.length) / this.text.length;
        if (done >= SAMPLE_UNITS && done - slice.length < SAMPLE_UNITS) this.table.reserve(this.total / fraction);
        yield fraction;
      }
      reader.end();
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      this.breakdown = { reason: error.reason, position: error.position };
    }
    this.crs = reader.crs ?? DEFAULT_CRS;
    this.isNested = reader.hasNestedFeatures;
    return this;
  }

  textOf(index: number): string {
    return this.writtenText(index);
  }

  override snapshot(): Snapshot {
    const text = this.text.slice(0, this.text.length);
    return { open: () => textInput(text), where: { nested: true, ...this.options } };
  }

  /** Where a feature is in the document, if that is known without reading it all. In a sequence each is a document. */
  pathOf(index: number): Path | undefined {
    if (!this.list) return undefined;
    const { layout, path } = this.list;
    return layout === 'collection' || layout === 'array' ? [...path, index] : path;
  }

  /** What leads the command line to the features that are here. */
  get where(): Pick<FormatOptions, 'at' | 'nested'> {
    const { layout, path = [] } = this.list ?? {};
    const found = layout === 'alone' ? '' : formatPointer(layout === 'collection' ? path.slice(0, -1) : path);
    const at = this.options.at ?? (found || undefined);
    return { at, nested: this.isNested && (!found || (at !== found && at !== formatPointer(path))) };
  }

  fieldSpan(index: number, field: string): Span | undefined {
    const feature = this.written(index);
    if (!feature || this.status(index) === 'invalid') return undefined;
    const key = propertyKeys(feature).get(this.ownName(index, feature, field).normalize());
    return key === undefined ? undefined : this.spanOf(index, feature, feature.tape.valueAfter(key));
  }

  geometrySpan(index: number): Span | undefined {
    const feature = this.written(index);
    if (!feature || feature.geometry === NONE) return undefined;
    const { tape, geometry } = feature;
    const key = tape.keys(ROOT).find((candidate) => tape.valueAfter(candidate) === geometry) ?? tape.first(ROOT);
    return this.spanOf(index, feature, key);
  }

  restoreEdit(index: number, repair: Repair): Splice {
    const origin = this.table.start(index);
    const splice = applyRepair(this.writtenText(index), repair, { margin: marginAt(this.text, origin) });
    return { ...splice, start: origin + splice.start, end: origin + splice.end };
  }

  insertEdit(features: string[]): Splice {
    if (this.total === 0) return this.firstFeaturesEdit(features);
    const last = this.total - 1;
    const model = this.breakdown ? undefined : this.written(last);
    if (!model) throw new InputError('the end of the document is not JSON; mend that first');
    // With a second value after it, a document of one feature would no longer be JSON.
    const isAlone = this.lastLayout === 'alone' || (this.lastLayout === 'sequence' && this.total === 1);
    if (isAlone) throw new InputError('the document is one feature, and has no list to add to');
    const [start, end] = [this.table.start(last), this.table.end(last)];
    const gap = gapBefore(this.text, start);
    const separator = this.lastLayout !== 'sequence' ? `,${gap}` : gap.includes('\n') ? gap : `\n${gap}`;
    const margin = marginAt(this.text, start);
    const texts = features.map((feature) => separator + laidOutLike(model, feature, margin));
    return { start: end, end, text: texts.join('') };
  }

  protected verdictOn(feature: Feature, reader: FeatureReader): Verdict {
    return this.checker.check(feature, reader);
  }

  /** A feature just as the document has it. Nothing if that is not JSON. */
  protected written(index: number): Feature | undefined {
    return featureFrom(this.writtenText(index));
  }

  protected spanOf(index: number, { tape }: Feature, token: Token): Span {
    const start = this.table.start(index) + positionAt(tape.bytes, tape.start(token)).offset;
    return { start, end: start + tape.text(token).length };
  }

  protected reread(spans: ChangedSpan[]): boolean {
    const { list } = this;
    if (!list || list.layout === 'alone') return false;
    const budget = { units: MOST_UNITS_TO_REREAD };
    try {
      while (spans.length > 0) if (!this.rereadSpan(list, spans, budget)) return false;
      return true;
    } catch (error) {
      if (error instanceof DocumentError) return false;
      throw error;
    }
  }

  /**
   * Takes the first span off the list. Reads from the feature before it until a feature ends where an old one did,
   * after which the old rows hold again, and takes in any other spans met on the way.
   */
  private rereadSpan(list: OnlyList, spans: ChangedSpan[], budget: { units: number }): boolean {
    const { table } = this;
    const span = spans.shift()!;
    const from = this.restartRow(span.start, list.layout);
    if (from < 0) return false;
    // The first record decides whether the list is searched for GeoJSON.
    if (from === 0 && this.holds === 'records' && table.start(0) < span.end && span.start < table.end(0)) return false;
    const origin = table.start(from);
    const rows = new VerdictTable();
    let to: number | undefined;
    let isOpeningKept = true;

    const visit = (feature: Feature): void => {
      if (to !== undefined) return;
      if (from === 0 && rows.count === 0) {
        isOpeningKept = openingOf(feature) === list.opening && feature.form !== 'broken';
      }
      this.addRow(rows, feature, reader);
      const end = origin + rows.end(rows.count - 1);
      while (spans.length > 0 && spans[0].start < end) {
        span.growth += spans[0].growth;
        span.end = spans.shift()!.end;
      }
      if (end <= span.end || feature.form === 'broken') return;
      const row = table.firstEndingAfter(end - span.growth - 1);
      if (row >= from && row < table.count && table.end(row) === end - span.growth && !this.isBroken(row)) to = row + 1;
    };
    const reader = new FeatureReader(visit, { within: list.layout, crs: this.crs });
    for (const slice of slicesOf(this.text, origin)) {
      if ((budget.units -= slice.length) < 0) return false;
      reader.push(slice);
      if (to !== undefined || reader.isDone) break;
    }
    if (to === undefined) reader.end();
    if (to === undefined || !isOpeningKept) return false;
    this.replaceRows(from, to, rows, origin, span.growth);
    return true;
  }

  /** The row to read again from for a change at an offset, or -1 if the change may alter how the list is read. */
  private restartRow(offset: number, layout: Layout): number {
    const { table } = this;
    let row = table.firstEndingAfter(offset);
    if (row === table.count || table.start(row) >= offset) row--;
    // Where broken text ends depends on what follows it: the next feature or, in a sequence, any later line.
    while (row > 0 && this.isBroken(row - 1)) row--;
    if (layout !== 'sequence') return row;
    for (let earlier = 0; earlier < row; earlier++) if (this.isBroken(earlier)) row = earlier;
    return row === 0 && offset < table.end(0) ? -1 : row;
  }

  private firstFeaturesEdit(features: string[]): Splice {
    const emptyList = /(^\s*|"features"\s*:\s*)\[(?=\s*\])/.exec(this.text.slice(0, SAMPLE_UNITS));
    if (!emptyList || this.breakdown || this.options.at) {
      throw new InputError('the document has no list of features to add to');
    }
    const at = emptyList.index + emptyList[0].length;
    return { start: at, end: at, text: `\n${features.join(',\n')}\n` };
  }

  private writtenText(index: number): string {
    return this.text.slice(this.table.start(index), this.table.end(index));
  }

  private isBroken(row: number): boolean {
    return this.status(row) === 'invalid' && this.verdict(row).detail?.cause?.breaks !== 'feature';
  }

  private addRow(table: VerdictTable, feature: Feature, reader: FeatureReader): void {
    table.add(this.verdictOn(feature, reader), reader.countTo(feature.start));
    table.finishRow(reader.countTo(feature.end).offset);
  }
}

function openingOf(feature: Feature): string {
  return feature.form === 'broken' ? feature.form : `${feature.form} ${crsOfFeature(feature)}`;
}

const HINT_OVERLAP = 16;

/**
 * Analyses a document, yielding the fraction done so that the caller can pause or give up. Gives nothing for one
 * with no features. Plain records count only if one of them is registered, or they are `expected`.
 * Where either kind is `expected`, text too broken to show any gives an analysis that says why.
 */
export function* analyzeJson(
  text: Text,
  sources: FeatureSource[],
  expected?: JsonAnalysis['holds'],
  { at, crs }: FormatOptions = {},
): Generator<number, JsonAnalysis | undefined> {
  const isHinted = yield* hintsAtGeoJson(text);
  if (!isHinted && expected !== 'records' && !sources.some(holdsRecords)) return undefined;
  const analysis = yield* new JsonAnalysis(text, sources, { at, crs }).read();
  const { holds, total, breakdown } = analysis;
  const isWanted = (isHinted && holds === 'geojson' && total > 0) || analysis.count('match') > 0;
  return isWanted || expected === 'records' || (expected && breakdown) ? analysis : undefined;
}

function* hintsAtGeoJson(text: Text): Generator<number, boolean> {
  let overlap = '';
  for (const slice of slicesOf(text)) {
    if (GEOJSON_HINT.test(slice) || GEOJSON_HINT.test(overlap + slice.slice(0, HINT_OVERLAP))) return true;
    overlap = slice.slice(-HINT_OVERLAP);
    yield 0;
  }
  return false;
}
