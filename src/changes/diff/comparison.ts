import type { Place } from '../../base/errors';
import { Pacer, inSlices } from '../../base/pacing';
import { labelOf } from '../../features/label';
import { canonicalBytes } from '../../json/canonical';
import { parse } from '../../json/parse';
import { ROOT } from '../../json/tape';
import { NO_ENTRY } from '../../registry/entry-index';
import { readCell, typeOfKind } from '../../signature/field-types';
import type { Rules } from '../../signature/rules';
import { FileAnalysis } from '../../verdicts/file-analysis';
import { type Note, failingCount, passes } from '../../verdicts/status';
import { type Verdict, notesOf } from '../../verdicts/verdict';
import { type ConversionOptions, Conversions } from '../converted/conversions';
import { Copy } from '../converted/copy';
import { textIn } from '../converted/spellings';
import { type ConversionSummary, summarise } from '../converted/summary';
import { fieldDifference } from '../explain/difference';
import type { Difference } from '../explain/difference-types';
import { Explainer } from '../explain/explainer';
import type { Field } from '../originals/original';
import { type DataSet, type OldDataSet, readNew, readOld } from './data-set';
import { Pairs } from './pairs';

export const OUTCOMES = ['unchanged', 'converted', 'changed', 'added', 'removed', 'invalid'] as const;

const MOST_IN_BATCH = 1000;
// A new field on more features than this, and on most, is a new column, and its values are not listed.
const MOST_LISTED = 10;

export interface DiffPlace extends Place {
  index?: number;
}

/** What became of one feature. It has a spot in each data set that it is in. */
export interface DiffRow {
  outcome: (typeof OUTCOMES)[number];
  /** Worked out on demand, as most rows are only counted. */
  label(): string;
  old?: DiffPlace;
  new?: DiffPlace;
  differences: Difference[];
  notes: Note[];
  /** What a comparison with the original allowed for, in words. */
  allowed?: string[];
  /** Values under names that the old data set does not have, where few features have those. */
  newValues?: Difference[];
  /** Why it is invalid. */
  cause?: string;
}

/** Two data sets, compared as if the old one were a source, but feature for feature: no feature is paired twice. */
export class Comparison {
  readonly explainer: Explainer;
  /** There once `lookForConversion` has. */
  summary: ConversionSummary | undefined;
  private newColumns: Set<string> | undefined;

  /** Throws an `InputError` that names the data set that cannot be read. */
  static async of(old: DataSet, now: DataSet, rules: Partial<Rules>): Promise<Comparison> {
    // One label for two files is for whichever cannot do without it. If neither is such, it corrects the new one's.
    const ifNeeded = ({ options, ...set }: DataSet): DataSet => ({
      ...set,
      options: { ...options, labelsOnlyIfNeeded: true },
    });
    const read = await readOld(ifNeeded(old), rules);
    const analysis = await readNew(read.tookLabel ? ifNeeded(now) : now, read.originals.source);
    return new Comparison(read, analysis, now.options.signal);
  }

  private constructor(
    private readonly old: OldDataSet,
    readonly analysis: FileAnalysis,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.explainer = new Explainer(analysis, () => Promise.resolve(old.originals));
  }

  /** If it `isUnasked`, a conversion changes the rows only if there is something to tell of it. */
  async lookForConversion(options: ConversionOptions): Promise<void> {
    const { analysis, explainer, signal } = this;
    if (failingCount(analysis) === 0) return;
    const conversions = new Conversions(analysis, explainer.originalsOf, options);
    await conversions.settle(signal);
    this.summary = await inSlices(summarise(conversions), signal);
    if (options.isUnasked && !conversions.areTelling) await inSlices(conversions.withdraw(), signal);
  }

  /** The new data set's features in order, then those that only the old one has, in batches. */
  async *rows(): AsyncGenerator<DiffRow[]> {
    const pairs = await Pairs.of(this.analysis, this.old.originals, this.explainer, this.signal);
    const pacer = new Pacer(this.signal);
    let rows: DiffRow[] = [];
    for (const row of this.eachRow(pairs)) {
      rows.push(row);
      if (!pacer.isDue && rows.length < MOST_IN_BATCH) continue;
      yield rows;
      rows = [];
      await pacer.pause();
    }
    yield rows;
  }

  private *eachRow(pairs: Pairs): Generator<DiffRow> {
    const { originals, invalid } = this.old;
    for (let index = 0; index < this.analysis.total; index++) yield this.rowOf(index, pairs);
    for (const entry of pairs.unpaired()) {
      yield row('removed', () => originals.labelOf(entry), { old: this.spotOf(entry) });
    }
    for (let i = 0; i < pairs.emptyLeft; i++) yield row('removed', () => 'Empty feature', { old: {} });
    for (const { place, reason } of invalid) yield row('invalid', () => 'Feature', { old: place, cause: reason });
  }

  private rowOf(index: number, pairs: Pairs): DiffRow {
    const { analysis } = this;
    const verdict = analysis.verdict(index);
    const entry = pairs.entryOf(index);
    const label = (): string => analysis.label(index);
    const now = placed(index, analysis.placeOf(index));
    if (verdict.status === 'invalid') return row('invalid', label, { new: now, cause: verdict.detail?.cause?.reason });
    if (pairs.isEmptyInBoth(index)) return row('unchanged', label, { old: {}, new: now });
    if (entry === NO_ENTRY) return row('added', label, { new: now });
    const old = this.spotOf(entry);
    const allowed = verdict.detail?.allowed;
    if (verdict.status === 'match' || verdict.status === 'converted') {
      // A feature that both data sets have twice is no duplicate of note.
      const notes = notesOf(verdict, undefined, analysis);
      const outcome = verdict.status === 'match' || this.isSameOnceTyped(index, entry) ? 'unchanged' : 'converted';
      return {
        outcome,
        label,
        old,
        new: now,
        differences: [],
        notes,
        newValues: this.newValuesOf(index, verdict),
        allowed,
      };
    }
    const feature = analysis.feature(index)!;
    const original = this.old.originals.get(entry);
    const status = verdict.entry === entry ? verdict.status : undefined;
    const differences = original ? this.explainer.differences(feature, 0, original, status) : [];
    const ownLabel = (): string => labelOf(feature, index, analysis.sources[0].rules.idField);
    return { outcome: 'changed', label: ownLabel, old, new: now, differences, notes: [], allowed };
  }

  private newValuesOf(index: number, { status, detail }: Verdict): Difference[] | undefined {
    const extra = passes(status) ? detail?.forgiven?.extra : undefined;
    const names = extra?.filter((name) => !(this.newColumns ??= this.findNewColumns()).has(name));
    const feature = names?.length ? this.analysis.feature(index) : undefined;
    if (!names || !feature) return undefined;
    const { extras } = new Copy(feature, this.analysis.checker.bySource[0]);
    return names.map((name) => fieldDifference(name, undefined, extras.get(name)));
  }

  private findNewColumns(): Set<string> {
    const { analysis } = this;
    const counts = new Map<string, number>();
    for (let index = 0; index < analysis.total; index++) {
      for (const name of analysis.verdict(index).detail?.forgiven?.extra ?? []) {
        counts.set(name, (counts.get(name) ?? 0) + 1);
      }
    }
    return new Set(
      [...counts].flatMap(([name, count]) => (count > Math.max(MOST_LISTED, analysis.total / 2) ? [name] : [])),
    );
  }

  /** A new table's cells are read as the old data's types. For both directions to agree, so are an old table's. */
  private isSameOnceTyped(index: number, entry: number): boolean {
    const { analysis, old } = this;
    if (
      !old.originals.isUntyped ||
      analysis.checker.options.isUntyped ||
      !Conversions.of(analysis)?.from(0)?.isTrivial
    ) {
      return false;
    }
    const [checker] = analysis.checker.bySource;
    const { feature, fields } = new Copy(analysis.feature(index)!, checker);
    const isTypedCell = ([name, cell]: [string, Field]): boolean => {
      const now = fields.get(name);
      if (!now || now.hashed === cell.hashed) return now !== undefined;
      const value = parse(now.written);
      const typed = readCell(textIn(cell.written), typeOfKind(value.kind(ROOT)));
      return typed !== undefined && canonicalBytes(typed).equals(canonicalBytes(value));
    };
    return checker.hasGeometryOf(feature, entry) && [...old.originals.get(entry)!.fields].every(isTypedCell);
  }

  private spotOf(entry: number): DiffPlace {
    const { originals } = this.old;
    return originals.has(entry) ? placed(originals.orderOf(entry), originals.placeOf(entry)) : {};
  }
}

function placed(index: number, place: Place): DiffPlace {
  return Object.assign({ index }, place);
}

function row(outcome: DiffRow['outcome'], label: DiffRow['label'], more: Partial<DiffRow>): DiffRow {
  return { outcome, label, differences: [], notes: [], ...more };
}
