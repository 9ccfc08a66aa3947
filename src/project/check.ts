import { Explainer, type OriginalsOf } from '../changes/explain/explainer';
import { type Missing, MissingFinder } from '../changes/explain/missing';
import type { Input } from '../features/input';
import { featureFrom } from '../features/label';
import type { PipelineOptions } from '../features/pipeline';
import { warnOfRepeatedIds } from '../registry/make-source';
import type { FeatureSource } from '../registry/source';
import { type Advice, type Report, type ReportedFile, isNoteworthy } from '../reports/report';
import { FileCheck } from '../verdicts/file-check';
import { failingCount } from '../verdicts/status';

export interface ReportOptions extends PipelineOptions {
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
  check: FileCheck;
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
  const check = new FileCheck(report.watch?.(input) ?? input, sources, {
    ...options,
    keepsSignatures,
    keepsTextOf: missingFrom ? [...keepsTextOf, 'mixed', 'properties-changed'] : keepsTextOf,
    pairsWithAll: missingFrom !== undefined,
  });
  const file: ReportedFile = {
    name,
    check,
    explainer: new Explainer(check, options.originalsOf),
    advice: options.advice,
  };
  const finder = new MissingFinder(file.explainer);
  const outcome: CheckOutcome = { check, missing: [] };

  for await (const features of check.features()) {
    if (features.some((feature) => isNoteworthy(feature, isStrict))) onDifference?.();
    await write(await report.features(features, file));
    for (const { text, verdict } of missingFrom ? features : []) {
      if (MissingFinder.needsFeature(verdict)) await finder.consider(featureFrom(text!)!, verdict);
    }
  }

  if (check.ledger.total === check.ledger.count('blank')) onDifference?.();
  const used = check.ledger.usedSources();
  if (options.warn && failingCount(check.ledger) > 0)
    for (const source of used) warnOfRepeatedIds(source, options.warn);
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
