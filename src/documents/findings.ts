import { Debouncer, eachIndex, inSlices } from '../base/pacing';
import { type ConversionOptions, Conversions } from '../changes/converted/conversions';
import { type ConversionSummary, conversionLines, remarksIn, summarise } from '../changes/converted/summary';
import type { OriginalsOf } from '../changes/explain/explainer';
import type { Originals } from '../changes/originals/originals';
import type { FeatureSource } from '../registry/source';
import type { Analysis } from '../verdicts/analysis';
import type { Detail } from '../verdicts/verdict';
import { DocumentAnalysis } from './document-analysis';

export interface FindingsListener {
  /** Some verdicts are no longer what they were. */
  onRevised(): void;
  /** The findings are up to date again. `areNew` says whether they differ. */
  onCaughtUp(areNew: boolean): void;
  onError(error: unknown): void;
}

const TYPING_PAUSE_MS = 150;

/**
 * What takes a look at the whole of an analysis, and so is brought up to date in the pauses of typing: the file's
 * conversions, by which its verdicts are revised, and what there is to say of them.
 */
export class Findings {
  summary: ConversionSummary | undefined;
  /** Those that the sources lack, and that are therefore not checked. */
  extraFields: string[] = [];
  /** Those that the findings rest on. */
  readonly originalsUsed = new Map<FeatureSource, Originals>();
  listener: FindingsListener | undefined;
  private readonly conversions: Conversions;
  private readonly pause = new Debouncer(TYPING_PAUSE_MS, () => this.catchUp());
  private abort = new AbortController();
  /** None while an edit waits for a pause. */
  private catchingUp: Promise<void> | undefined = Promise.resolve();

  constructor(
    private readonly analysis: Analysis,
    originalsOf: OriginalsOf,
    options: Omit<ConversionOptions, 'followsEdits'> = {},
  ) {
    const noting: OriginalsOf = async (source) => {
      const originals = await originalsOf(source);
      this.originalsUsed.set(source, originals);
      return originals;
    };
    const followsEdits = analysis instanceof DocumentAnalysis;
    this.conversions = new Conversions(analysis, noting, { ...options, followsEdits });
  }

  /** Call it at each edit of the analysis. */
  fallBehind(): void {
    this.abort.abort();
    this.catchingUp = undefined;
    this.pause.schedule();
  }

  /** Starts an update in the background, without waiting for a pause. */
  catchUp(): void {
    this.dispose();
    const { signal } = (this.abort = new AbortController());
    this.catchingUp = this.update(signal).catch((error: unknown) => {
      if (!signal.aborted) this.listener?.onError(error);
    });
  }

  async current(): Promise<void> {
    let awaited: Promise<void> | undefined;
    do {
      if (!this.catchingUp) this.catchUp();
      awaited = this.catchingUp;
      await awaited;
    } while (awaited !== this.catchingUp);
  }

  /** The signal must be aborted at any edit. */
  async update(signal: AbortSignal): Promise<void> {
    const { analysis, conversions, revisions } = this;
    const before = this.asText();
    await conversions.settle(signal);
    if (revisions === undefined || this.revisions !== revisions) this.listener?.onRevised();
    const summary = await inSlices(summarise(conversions), signal);
    const extraFields = await inSlices(extraFieldsIn(analysis), signal);
    signal.throwIfAborted();
    Object.assign(this, { summary, extraFields });
    this.listener?.onCaughtUp(this.asText() !== before);
  }

  dispose(): void {
    this.abort.abort();
    this.pause.dispose();
    this.catchingUp ??= Promise.resolve();
  }

  /** A file on disk is revised only once, so nothing is counted for it. */
  private get revisions(): number | undefined {
    return this.analysis instanceof DocumentAnalysis ? this.analysis.revisions : undefined;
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
