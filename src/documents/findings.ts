import { eachIndex, inSlices } from '../base/pacing';
import { type ConversionOptions, Conversions } from '../changes/converted/conversions';
import { type ConversionSummary, conversionLines, remarksIn, summarise } from '../changes/converted/summary';
import type { OriginalsOf } from '../changes/explain/explainer';
import type { Originals } from '../changes/originals/originals';
import type { FeatureSource } from '../registry/source';
import type { Analysis } from '../verdicts/analysis';
import type { Detail } from '../verdicts/verdict';
import { DocumentAnalysis } from './document-analysis';

/** What takes a look at the whole of an analysis, and so is brought up to date in the pauses of typing. */
export class Findings {
  summary: ConversionSummary | undefined;
  /** Those that the sources lack, and that are therefore not checked. */
  extraFields: string[] = [];
  /** Those that the last update rested on. */
  readonly originalsUsed = new Map<FeatureSource, Originals>();
  private readonly conversions: Conversions;

  constructor(
    private readonly analysis: Analysis,
    originalsOf: OriginalsOf,
    options: ConversionOptions,
  ) {
    const noting: OriginalsOf = async (source) => {
      const originals = await originalsOf(source);
      this.originalsUsed.set(source, originals);
      return originals;
    };
    this.conversions = new Conversions(analysis, noting, options);
  }

  /** Revises the verdicts by the file's conversions, and says whether any may have changed. Abort it at any edit. */
  async revise(signal: AbortSignal): Promise<boolean> {
    const { analysis } = this;
    const revisions = (): number | undefined => (analysis instanceof DocumentAnalysis ? analysis.revisions : undefined);
    const before = revisions();
    await this.conversions.settle(signal);
    return before === undefined || revisions() !== before;
  }

  /** Brings the rest into line with the verdicts, and says whether any of it is new. */
  async sumUp(signal: AbortSignal): Promise<boolean> {
    const before = this.asText();
    const summary = await inSlices(summarise(this.conversions), signal);
    const extraFields = await inSlices(extraFieldsIn(this.analysis), signal);
    signal.throwIfAborted();
    Object.assign(this, { summary, extraFields });
    return this.asText() !== before;
  }

  private asText(): string {
    const { summary, extraFields } = this;
    return JSON.stringify([summary && [...conversionLines(summary), ...remarksIn(summary)], extraFields]);
  }
}

function* extraFieldsIn(analysis: Analysis): Generator<void, string[]> {
  // Most features share theirs.
  const details = new Set<Detail | undefined>();
  yield* eachIndex(analysis.total, (index) => details.add(analysis.verdict(index).detail));
  return [...new Set([...details].flatMap((detail) => detail?.forgiven?.extra ?? []))];
}
