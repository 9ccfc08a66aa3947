import { InputError, type Place } from '../base/errors';
import { Pacer } from '../base/pacing';
import { placeIn } from '../features/cause';
import type { Input } from '../features/input';
import { positionFrom } from '../json/position';
import type { FeatureSource } from '../registry/source';
import type { HashedFeature } from '../signature/signer';
import type { Reviser } from './analysis';
import { type CheckOptions, CheckRun, CheckedRows, textAt } from './check-job';
import { Checker } from './checker';
import { FileAnalysis } from './file-analysis';
import { Ledger } from './ledger';
import { type Note, STATUSES, passes } from './status';
import { type Verdict, notesOf } from './verdict';
import { VerdictTable } from './verdict-table';

export interface CheckedFeature {
  index: number;
  /** Where it starts, as far as the file's format has lines and columns. */
  place: Place;
  verdict: Verdict;
  source: FeatureSource | undefined;
  notes: Note[];
  /** Why it is invalid, and where exactly. */
  problem: InputError | undefined;
  /** Each is there if the options asked for it. */
  text: Buffer | undefined;
  signature: HashedFeature<string> | undefined;
}

export interface FileCheckOptions extends CheckOptions {
  /** Gives a second opinion on a file in which something fails. Its verdicts are used if it returns true. */
  revise?(analysis: FileAnalysis): Promise<boolean>;
  /** Asked of the first part of a large file. If it says no, the rest is not held for `revise`. */
  isWorthRevising?(firstPart: FileAnalysis): Promise<boolean>;
}

// A second opinion needs all that fails in memory at once.
const MOST_BYTES_HELD = 1024 ** 3;
const BYTES_OF_FIRST_PART = 64 * 1024 ** 2;
const BYTES_OF_ROW = 100;
// A `crs` member may follow the features, so this many are held back for their `crs` note.
const MOST_HELD = 50_000;
// A few milliseconds' work for the slowest report.
const FEATURES_IN_SLICE = 100;

/** Checks one input from start to end. Unless it is to be revised, memory does not grow with it. */
export class FileCheck {
  readonly ledger: Ledger;
  /** Whether it was to be revised, and too much of it failed for that. */
  isTooLarge = false;
  private revised: FileAnalysis | undefined;
  private readonly run: CheckRun;
  private readonly pacer: Pacer | undefined;

  private syntaxError: InputError | undefined;

  constructor(
    readonly input: Input,
    readonly sources: FeatureSource[],
    private readonly options: FileCheckOptions = {},
  ) {
    const failing = STATUSES.filter((status) => !passes(status));
    const forRevision = options.revise && {
      keepsTextOf: [...(options.keepsTextOf ?? []), ...failing],
      keepsSample: true,
    };
    this.run = new CheckRun(input, sources, { ...options, ...forRevision });
    this.pacer = options.sparesThisThread ? new Pacer() : undefined;
    this.ledger = new Ledger(sources);
  }

  get crs(): string {
    return this.run.pipeline.crs;
  }

  get hasNoLabel(): boolean {
    return this.run.pipeline.hasNoLabel;
  }

  get needsLabel(): boolean {
    return this.run.pipeline.needsLabel;
  }

  /** What gave the verdicts, where that was not the registry alone. */
  get reviser(): Reviser | undefined {
    return this.revised?.reviser;
  }

  get checker(): Checker {
    return this.run.checker;
  }

  /**
   * The features in file order, in batches. If the document is not JSON, this throws an `InputError`;
   * where reading could go on past the fault, it does that first.
   */
  async *features(): AsyncGenerator<CheckedFeature[]> {
    const held: CheckedRows[] = [];
    let { revise, isWorthRevising } = this.options;
    let [count, bytes] = [0, 0];
    try {
      for await (const rows of this.run.batches()) {
        held.push(rows);
        count += rows.table.count;
        bytes += rows.texts.bytes.length + rows.table.count * BYTES_OF_ROW;
        const isDue = revise !== undefined && bytes > BYTES_OF_FIRST_PART && !this.isTooLarge;
        if (isDue && isWorthRevising && held.some(({ table }) => hasFailure(table))) {
          if (!(await isWorthRevising(this.analysisOf(held)))) revise = undefined;
          isWorthRevising = undefined;
        }
        this.isTooLarge = revise !== undefined && bytes > MOST_BYTES_HELD;
        if (revise ? this.isTooLarge : count > MOST_HELD) yield* this.release(held);
      }
    } catch (error) {
      if (count > MOST_HELD) yield* this.release(held);
      throw error;
    }
    if (revise && !this.isTooLarge && held.some(({ table }) => hasFailure(table))) {
      const analysis = this.analysisOf(held);
      if (await revise(analysis)) this.revised = analysis;
    }
    yield* this.release(held);
    if (this.syntaxError) throw this.syntaxError;
  }

  private analysisOf(held: CheckedRows[]): FileAnalysis {
    const analysis = new FileAnalysis(this.input, this.run);
    analysis.table.reserve(held.reduce((sum, { table }) => sum + table.count, 0));
    for (const rows of held) analysis.add(rows);
    return analysis;
  }

  private async *release(held: CheckedRows[]): AsyncGenerator<CheckedFeature[]> {
    for (const rows of held.splice(0)) {
      if (this.pacer) yield* inSmallBatches(this.unpack(rows), this.pacer);
      else yield this.unpack(rows);
    }
  }

  private unpack(rows: CheckedRows): CheckedFeature[] {
    const { input, ledger, sources, crs, hasNoLabel, revised } = this;
    const context = { crs, sources, hasNoLabel };
    return rows.texts.ends.map((_, row) => {
      const index = ledger.total;
      const verdict = revised ? revised.verdict(index) : rows.table.verdict(row);
      const start = rows.start(row);
      const cause = verdict.detail?.cause;
      const problem = cause && new InputError(cause.reason, placeIn(input, index, positionFrom(start, cause.within)));
      if (cause?.breaks === 'document') this.syntaxError ??= problem;
      return {
        index,
        place: placeIn(input, index, start),
        verdict,
        source: verdict.source < 0 ? undefined : sources[verdict.source],
        notes: notesOf(verdict, ledger.add(verdict), context),
        problem,
        text: textAt(rows.texts, row),
        signature: rows.signature(row),
      };
    });
  }
}

async function* inSmallBatches(features: CheckedFeature[], pacer: Pacer): AsyncGenerator<CheckedFeature[]> {
  for (let start = 0; start < features.length; start += FEATURES_IN_SLICE) {
    if (pacer.isDue) await pacer.pause();
    yield features.slice(start, start + FEATURES_IN_SLICE);
  }
}

function hasFailure(table: VerdictTable): boolean {
  return STATUSES.some((status) => !passes(status) && table.countOf(status) > 0);
}
