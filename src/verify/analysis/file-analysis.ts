import { DEFAULT_CRS } from '../../formats/crs';
import { placeIn } from '../../formats/geojson/cause';
import { type Piece, Pipeline, type PipelineOptions } from '../../formats/geojson/pipeline';
import { DocumentError } from '../../formats/geojson/window';
import type { Input } from '../../formats/input';
import { asBuffer } from '../../json/bytes';
import type { Place } from '../../json/input-error';
import { IntList } from '../../json/int-list';
import { positionFrom } from '../../json/position';
import type { FeatureSource } from '../../registry/source';
import { type CheckBatch, CheckJob } from '../check-job';
import { Checker } from '../checker';
import { STATUSES, isChanged } from '../status';
import { VerdictTable } from '../verdict-table';
import { Analysis, type Breakdown } from './analysis';

// Past this size, only the text of changed features is kept in memory.
const LARGEST_KEPT_WHOLE = 500 * 1024 * 1024;

/** The analysis of a file on disk: one in another format, or too large for the editor to open. */
export class FileAnalysis extends Analysis {
  crs = DEFAULT_CRS;
  breakdown: Breakdown | undefined;
  private readonly batches: (Pick<CheckBatch, 'texts' | 'textEnds'> & { first: number })[] = [];
  private readonly batchOfFeature = new IntList();

  static async of(input: Input, sources: FeatureSource[], options: PipelineOptions = {}): Promise<FileAnalysis> {
    const checkerOptions = { pairsWithAll: true, isUntyped: input.converted?.untyped };
    const analysis = new FileAnalysis(input, new Checker(sources, checkerOptions));
    const keepsTextOf = (input.size ?? 0) > LARGEST_KEPT_WHOLE ? STATUSES.filter(isChanged) : STATUSES;
    const pipeline = new Pipeline(input, new CheckJob(sources, { ...checkerOptions, keepsTextOf }), options);
    try {
      for await (const piece of pipeline.pieces()) analysis.add(piece);
    } catch (error) {
      if (!(error instanceof DocumentError) || analysis.total === 0) throw error;
      analysis.breakdown = { reason: error.reason, position: error.position };
    }
    analysis.crs = pipeline.crs;
    return analysis;
  }

  private constructor(
    readonly input: Input,
    checker: Checker,
  ) {
    super(checker);
  }

  textOf(index: number): string | undefined {
    const { texts, textEnds, first } = this.batches[this.batchOfFeature.values[index]];
    const row = index - first;
    return asBuffer(texts).toString('utf8', row === 0 ? 0 : textEnds[row - 1], textEnds[row]) || undefined;
  }

  /** Where a feature starts, as far as the file's format has lines and columns. */
  placeOf(index: number): Place {
    return placeIn(this.input, index, this.table.position(index));
  }

  private add({ batch: { verdicts, texts, textEnds }, origin }: Piece<CheckBatch>): void {
    const rows = new VerdictTable(verdicts);
    this.batches.push({ texts, textEnds, first: this.total });
    for (let row = 0; row < rows.count; row++) {
      this.table.add(rows.verdict(row), positionFrom(origin, rows.position(row)));
      this.batchOfFeature.push(this.batches.length - 1);
    }
  }
}
