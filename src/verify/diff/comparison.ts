import type { Place } from '../../json/input-error';
import { Pacer } from '../../json/pacing';
import { NO_ENTRY } from '../../registry/entry-index';
import type { Rules } from '../../signature/rules';
import type { FileAnalysis } from '../analysis/file-analysis';
import type { Difference } from '../explain/difference';
import { Explainer } from '../explain/explainer';
import { type Note, notesOf } from '../notes';
import { type DataSet, type OldDataSet, readNew, readOld } from './data-set';
import { Pairs } from './pairs';

export const OUTCOMES = ['unchanged', 'changed', 'added', 'removed', 'invalid'] as const;

const MOST_IN_BATCH = 1000;

export interface Spot extends Place {
  index?: number;
}

/** What became of one feature. It has a spot in each data set that it is in. */
export interface Row {
  outcome: (typeof OUTCOMES)[number];
  /** Worked out on demand, as most rows are only counted. */
  label(): string;
  old?: Spot;
  new?: Spot;
  differences: Difference[];
  notes: Note[];
  /** Why it is invalid. */
  cause?: string;
}

/** Two data sets, compared as if the old one were a source, but feature for feature: no feature is paired twice. */
export class Comparison {
  private readonly explainer: Explainer;

  /** Throws an `InputError` that names the data set that cannot be read. */
  static async of(old: DataSet, now: DataSet, rules: Partial<Rules>): Promise<Comparison> {
    const read = await readOld(old, rules);
    return new Comparison(read, await readNew(now, read.originals.source), now.options.signal);
  }

  private constructor(
    private readonly old: OldDataSet,
    readonly analysis: FileAnalysis,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.explainer = new Explainer(analysis, () => Promise.resolve(old.originals));
  }

  /** The new data set's features in order, then those that only the old one has, in batches. */
  async *rows(): AsyncGenerator<Row[]> {
    const pairs = await Pairs.of(this.analysis, this.old.originals, this.explainer, this.signal);
    const pacer = new Pacer(this.signal);
    let rows: Row[] = [];
    for (const row of this.eachRow(pairs)) {
      rows.push(row);
      if (!pacer.isDue && rows.length < MOST_IN_BATCH) continue;
      yield rows;
      rows = [];
      await pacer.pause();
    }
    yield rows;
  }

  private *eachRow(pairs: Pairs): Generator<Row> {
    const { originals, invalid } = this.old;
    for (let index = 0; index < this.analysis.total; index++) yield this.rowOf(index, pairs);
    for (const entry of pairs.unpaired())
      yield row('removed', () => originals.labelOf(entry), { old: this.spotOf(entry) });
    for (let i = 0; i < pairs.emptyLeft; i++) yield row('removed', () => 'Empty feature', { old: {} });
    for (const { place, reason } of invalid) yield row('invalid', () => 'Feature', { old: place, cause: reason });
  }

  private rowOf(index: number, pairs: Pairs): Row {
    const { analysis } = this;
    const verdict = analysis.verdict(index);
    const entry = pairs.entryOf(index);
    const label = (): string => analysis.label(index);
    const now = { index, ...analysis.placeOf(index) };
    if (verdict.status === 'invalid') return row('invalid', label, { new: now, cause: verdict.detail?.cause?.reason });
    if (pairs.isEmptyInBoth(index)) return row('unchanged', label, { old: {}, new: now });
    if (entry === NO_ENTRY) return row('added', label, { new: now });
    const spots = { old: this.spotOf(entry), new: now };
    // A feature that both data sets have twice is no duplicate of note.
    if (verdict.status === 'match')
      return row('unchanged', label, { ...spots, notes: notesOf(verdict, undefined, analysis) });
    const original = this.old.originals.get(entry);
    const differences = original ? this.explainer.differences(analysis.feature(index)!, 0, original) : [];
    return row('changed', label, { ...spots, differences });
  }

  private spotOf(entry: number): Spot {
    const { originals } = this.old;
    return originals.has(entry) ? { index: originals.orderOf(entry), ...originals.placeOf(entry) } : {};
  }
}

function row(outcome: Row['outcome'], label: Row['label'], more: Partial<Row>): Row {
  return { outcome, label, differences: [], notes: [], ...more };
}
