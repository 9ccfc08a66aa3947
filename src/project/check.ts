import { inSlices } from '../base/pacing';
import { type ConversionOptions, Conversions } from '../changes/converted/conversions';
import { summarise } from '../changes/converted/summary';
import { crsTrouble } from '../changes/diagnosis/other-crs';
import { Explainer, type OriginalsOf } from '../changes/explain/explainer';
import { type Missing, MissingFinder } from '../changes/explain/missing';
import type { Input } from '../features/input';
import { featureFrom } from '../features/label';
import type { PipelineOptions } from '../features/pipeline';
import { warnOfRepeatedIds } from '../registry/make-source';
import type { FeatureSource } from '../registry/source';
import { type Advice, type Report, type ReportedFile, isNoteworthy } from '../reports/report';
import { FileAnalysis } from '../verdicts/file-analysis';
import { FileCheck, type FileCheckOptions } from '../verdicts/file-check';
import { failingCount } from '../verdicts/status';

/** Whether a converted copy is to pass. */
export interface AllowanceOptions extends Pick<ConversionOptions, 'onCompared'> {
  converted?: boolean;
  /** In metres. It implies `converted`. */
  tolerance?: number;
}

export function acceptsConverted({ converted, tolerance }: AllowanceOptions): boolean {
  return converted === true || tolerance !== undefined;
}

export interface ReportOptions extends PipelineOptions, AllowanceOptions {
  sources: FeatureSource[];
  originalsOf: OriginalsOf;
  advice?: Advice;
  /** Which sources to find missing entries of: `used` are those that the file has features of. */
  missingFrom?: 'all' | 'used';
  /** Whether a match with a note is a difference. */
  isStrict?: boolean;
  /** Called before a difference is written, as a reader that has had enough may end the process at any write. */
  onDifference?(): void;
  write(text: string): Promise<void>;
}

export interface CheckOutcome {
  file: ReportedFile;
  missing: Missing[];
}

/** Checks one file, and writes its part of a report as it goes. */
export async function reportFile(
  name: string,
  input: Input,
  report: Report,
  options: ReportOptions,
): Promise<CheckOutcome> {
  const { sources, missingFrom, isStrict = false, onDifference, write } = options;
  const { keepsTextOf = [], keepsSignatures } = report.needs;
  const { check, file } = startCheck(name, report.watch?.(input) ?? input, {
    ...options,
    keepsSignatures,
    keepsTextOf: missingFrom ? [...keepsTextOf, 'mixed', 'properties-changed'] : keepsTextOf,
    pairsWithAll: missingFrom !== undefined,
    countsConverted: report.countsConverted,
  });
  const finder = new MissingFinder(file.explainer);
  const outcome: CheckOutcome = { file, missing: [] };

  for await (const features of check.features()) {
    const isRefused = check.reviser !== undefined && !file.acceptsConverted;
    if (isRefused || features.some((feature) => isNoteworthy(feature, isStrict))) onDifference?.();
    await write(await report.features(features, file));
    for (const { text, verdict } of missingFrom ? features : []) {
      if (MissingFinder.needsFeature(verdict)) await finder.consider(featureFrom(text!)!, verdict);
    }
  }

  if (check.ledger.total === check.ledger.count('blank')) onDifference?.();
  const used = check.ledger.usedSources();
  for (const warning of warningsAbout(file)) options.warn?.(warning);
  for (const source of !missingFrom ? [] : missingFrom === 'used' && used.length > 0 ? used : sources) {
    const missing = await finder.find(check.ledger, source);
    if (!missing) continue;
    onDifference?.();
    outcome.missing.push(missing);
    await write(report.missing?.(missing, file) ?? '');
  }
  await write((await report.endOfFile?.(file)) ?? '');
  return outcome;
}

type CheckRequest = FileCheckOptions &
  Pick<ReportOptions, 'sources' | 'originalsOf' | 'advice' | keyof AllowanceOptions> & {
    /** Look for a conversion even where it is not to pass, so as to name it in place of its features. */
    countsConverted?: boolean;
  };

/** The one way from an input to its verdicts, for reports and for the library. Reading starts with `check.features()`. */
export function startCheck(
  name: string,
  input: Input,
  options: CheckRequest,
): { check: FileCheck; file: ReportedFile } {
  const { sources, originalsOf, tolerance, onCompared, advice, signal } = options;
  const isAccepted = acceptsConverted(options);
  async function settled(analysis: FileAnalysis): Promise<Conversions> {
    const conversions = new Conversions(analysis, originalsOf, { tolerance, onCompared, isUnasked: !isAccepted });
    await conversions.settle(signal);
    return conversions;
  }
  async function revise(analysis: FileAnalysis): Promise<boolean> {
    const conversions = await settled(analysis);
    file.summary = await inSlices(summarise(conversions), signal);
    return isAccepted || conversions.areTelling;
  }
  const check = new FileCheck(input, sources, {
    ...options,
    revise: isAccepted || options.countsConverted ? revise : undefined,
    isWorthRevising: isAccepted ? undefined : async (firstPart) => (await settled(firstPart)).areTelling,
  });
  const file: ReportedFile = {
    name,
    check,
    explainer: new Explainer(check, originalsOf),
    advice,
    acceptsConverted: isAccepted,
  };
  return { check, file };
}

/** What to warn of once a file has been checked. */
export function warningsAbout({ check, acceptsConverted: isAccepted }: ReportedFile): string[] {
  const warnings: string[] = [];
  const warn = (warning: string): number => warnings.push(warning);
  if (failingCount(check.ledger) > 0) for (const source of check.ledger.usedSources()) warnOfRepeatedIds(source, warn);
  if (check.isTooLarge && isAccepted) {
    warn('over 1 GB of it does not match, which is too much to learn a conversion from');
  }
  const trouble = crsTrouble(check);
  return trouble ? [...warnings, trouble] : warnings;
}
