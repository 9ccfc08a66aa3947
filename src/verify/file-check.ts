import { placeIn } from '../formats/geojson/cause';
import { type Piece, Pipeline, type PipelineOptions } from '../formats/geojson/pipeline';
import type { Input } from '../formats/input';
import { asBuffer } from '../json/bytes';
import { InputError, type Place } from '../json/input-error';
import { Pacer } from '../json/pacing';
import { positionFrom } from '../json/position';
import type { FeatureSource } from '../registry/source';
import type { Signature } from '../signature/signer';
import { type CheckBatch, CheckJob, type CheckJobOptions } from './check-job';
import { Checker } from './checker';
import { Ledger } from './ledger';
import { type Note, notesOf } from './notes';
import { signatureAt } from './signature-list';
import type { Verdict } from './verdict';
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
  signature: Signature<string> | undefined;
}

export type FileCheckOptions = PipelineOptions & Omit<CheckJobOptions, 'isUntyped'>;

// A `crs` member may follow the features, so this many are held back for their `crs` note.
const MOST_HELD = 50_000;
// A few milliseconds' work for the slowest report.
const FEATURES_IN_SLICE = 100;

/** Checks one input from start to end, in memory that does not grow with it. */
export class FileCheck {
  readonly ledger: Ledger;
  private readonly pipeline: Pipeline<CheckBatch>;
  private readonly pacer: Pacer | undefined;
  private ownChecker: Checker | undefined;
  private syntaxError: InputError | undefined;

  constructor(
    readonly input: Input,
    readonly sources: FeatureSource[],
    options: FileCheckOptions = {},
  ) {
    const { keepsTextOf, keepsSignatures, pairsWithAll } = options;
    const job = new CheckJob(sources, {
      keepsTextOf,
      keepsSignatures,
      pairsWithAll,
      isUntyped: input.converted?.untyped,
    });
    this.pipeline = new Pipeline(input, job, options);
    this.pacer = options.sparesThisThread ? new Pacer() : undefined;
    this.ledger = new Ledger(sources);
  }

  get crs(): string {
    return this.pipeline.crs;
  }

  /** For a closer look at a feature. The pipeline's own may be in another thread. */
  get checker(): Checker {
    return (this.ownChecker ??= new Checker(this.sources, { isUntyped: this.input.converted?.untyped }));
  }

  /**
   * The features in file order, in batches. If the document is not JSON, this throws an `InputError`;
   * where reading could go on past the fault, it does that first.
   */
  async *features(): AsyncGenerator<CheckedFeature[]> {
    const held: Piece<CheckBatch>[] = [];
    let count = 0;
    for await (const piece of this.pipeline.pieces()) {
      held.push(piece);
      if ((count += piece.batch.textEnds.length) > MOST_HELD) yield* this.release(held);
    }
    yield* this.release(held);
    if (this.syntaxError) throw this.syntaxError;
  }

  private async *release(held: Piece<CheckBatch>[]): AsyncGenerator<CheckedFeature[]> {
    for (const piece of held.splice(0)) {
      if (this.pacer) yield* inSmallBatches(this.unpack(piece), this.pacer);
      else yield this.unpack(piece);
    }
  }

  private unpack({ batch, origin }: Piece<CheckBatch>): CheckedFeature[] {
    const { input, ledger, sources, crs } = this;
    const { textEnds, signatures } = batch;
    const table = new VerdictTable(batch.verdicts);
    const texts = asBuffer(batch.texts);
    const context = { crs, sources };
    return textEnds.map((textEnd, row) => {
      const index = ledger.total;
      const verdict = table.verdict(row);
      const start = positionFrom(origin, table.position(row));
      const textStart = row === 0 ? 0 : textEnds[row - 1];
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
        text: textEnd > textStart ? texts.subarray(textStart, textEnd) : undefined,
        signature: signatureAt(signatures, row),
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
