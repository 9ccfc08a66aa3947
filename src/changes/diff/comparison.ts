import { streamOf } from '../../base/chunks';
import { InputError, type Place, type Warn, inFile } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import { placeIn } from '../../features/cause';
import type { Input } from '../../features/input';
import type { PipelineOptions } from '../../features/pipeline';
import { positionFrom } from '../../json/position';
import { NO_ENTRY } from '../../registry/entry-index';
import { checkNamedFields, makeSource } from '../../registry/make-source';
import { type FeatureSource, knownFields } from '../../registry/source';
import { type Rules, namedFields } from '../../signature/rules';
import { FileAnalysis } from '../../verdicts/file-analysis';
import type { Note } from '../../verdicts/status';
import { notesOf } from '../../verdicts/verdict';
import type { Difference } from '../explain/difference';
import { Explainer } from '../explain/explainer';
import { Originals } from '../originals/originals';
import { Pairs } from './pairs';

export const OUTCOMES = ['unchanged', 'changed', 'added', 'removed', 'invalid'] as const;

const MOST_IN_BATCH = 1000;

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
    const now = { index, ...analysis.placeOf(index) };
    if (verdict.status === 'invalid') return row('invalid', label, { new: now, cause: verdict.detail?.cause?.reason });
    if (pairs.isEmptyInBoth(index)) return row('unchanged', label, { old: {}, new: now });
    if (entry === NO_ENTRY) return row('added', label, { new: now });
    const spots = { old: this.spotOf(entry), new: now };
    // A feature that both data sets have twice is no duplicate of note.
    if (verdict.status === 'match') {
      return row('unchanged', label, { ...spots, notes: notesOf(verdict, undefined, analysis) });
    }
    const original = this.old.originals.get(entry);
    const differences = original ? this.explainer.differences(analysis.feature(index)!, 0, original) : [];
    return row('changed', label, { ...spots, differences });
  }

  private spotOf(entry: number): DiffPlace {
    const { originals } = this.old;
    return originals.has(entry) ? { index: originals.orderOf(entry), ...originals.placeOf(entry) } : {};
  }
}

function row(outcome: DiffRow['outcome'], label: DiffRow['label'], more: Partial<DiffRow>): DiffRow {
  return { outcome, label, differences: [], notes: [], ...more };
}

/** One side of a comparison. */
export interface DataSet {
  name: string;
  /** `expectedFields` are as in `OpenOptions`. */
  open(expectedFields: string[]): Promise<Input>;
  options: PipelineOptions & { warn: Warn };
}

export interface OldDataSet {
  originals: Originals;
  invalid: InputError[];
}

/** Makes a source of it, in memory. Its text is kept meanwhile, as it is needed twice and may come from a pipe. */
export async function readOld({ name, open, options }: DataSet, rules: Partial<Rules>): Promise<OldDataSet> {
  const chunks: Buffer[] = [];
  try {
    const input = await open(namedFields(rules));
    for await (const chunk of input.chunks) {
      options.signal?.throwIfAborted();
      chunks.push(chunk);
    }
    const again = async (): Promise<Input> => ({ ...input, chunks: streamOf(chunks) });
    const made = await makeSource(name, await again(), { ...options, rules });
    if (made.features > 0) checkNamedFields(made, options.warn);
    return {
      originals: await Originals.read(made.source, name, again, { ...options, warn: undefined }),
      invalid: made.skipped,
    };
  } catch (error) {
    throw inFile(name, error);
  } finally {
    chunks.length = 0;
  }
}

export async function readNew({ name, open, options }: DataSet, source: FeatureSource): Promise<FileAnalysis> {
  try {
    const analysis = await FileAnalysis.of(await open(knownFields(source)), [source], options);
    refuseBroken(analysis);
    return analysis;
  } catch (error) {
    throw inFile(name, error);
  }
}

/** Whatever broken text hides would be reported as removed. */
function refuseBroken(analysis: FileAnalysis): void {
  for (const index of analysis.indexesWith('invalid')) {
    const cause = analysis.verdict(index).detail!.cause!;
    if (cause.breaks === 'feature') continue;
    const position = positionFrom(analysis.table.position(index), cause.within);
    throw new InputError(cause.reason, placeIn(analysis.input, index, position));
  }
  const { breakdown } = analysis;
  if (breakdown) throw new InputError(breakdown.reason, breakdown.position);
}
