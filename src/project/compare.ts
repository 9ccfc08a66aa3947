import { type Remedy, diagnose } from '../changes/diagnosis/diagnose';
import { crsTrouble } from '../changes/diagnosis/other-crs';
import { failuresIn } from '../changes/diagnosis/sample';
import { Comparison } from '../changes/diff/comparison';
import type { DataSet } from '../changes/diff/data-set';
import { DiffReport } from '../reports/diff';
import { summaryLines } from '../reports/text';
import type { Rules } from '../signature/rules';
import { type AllowanceOptions, acceptsConverted } from './check';

export interface CompareOptions extends AllowanceOptions {
  rules: Partial<Rules>;
  report: DiffReport;

  /** What to type to compare under other rules. Without it, no flag is suggested. */
  advise?(remedy: Remedy): string[];
  write(text: string): Promise<void> | void;
}

/** Reads two data sets, ready for `rows`. `countsConverted` looks for a conversion even where it is not to pass. */
export async function startComparison(
  old: DataSet,
  now: DataSet,
  options: AllowanceOptions & { rules?: Partial<Rules>; countsConverted?: boolean },
): Promise<Comparison> {
  const comparison = await Comparison.of(old, now, options.rules ?? {});
  const isAccepted = acceptsConverted(options);
  const { tolerance, onCompared, countsConverted } = options;
  if (isAccepted || countsConverted) {
    await comparison.lookForConversion({ tolerance, onCompared, isUnasked: !isAccepted });
  }
  const trouble = crsTrouble(comparison.analysis);
  if (trouble) now.options.warn(trouble);
  return comparison;
}

/** Compares two data sets, and writes the rows of a report as it goes. Its `summary` is then ready. */
export async function compare(old: DataSet, now: DataSet, options: CompareOptions): Promise<Comparison> {
  const { report } = options;
  const isText = report.format === 'text';
  const comparison = await startComparison(old, now, { ...options, countsConverted: isText });
  const { analysis, summary, explainer } = comparison;
  report.acceptsConverted = acceptsConverted(options);
  for await (const rows of comparison.rows()) await options.write(report.rows(rows));
  if (!isText) return comparison;
  const namesFlag = options.advise !== undefined && report.converted > 0 && !report.acceptsConverted;
  if (summary) report.remarks.push(...summaryLines(summary, namesFlag));
  const diagnosis = await diagnose(analysis, failuresIn(analysis), explainer, summary);
  if (diagnosis) report.remarks.push(diagnosis.message);
  if (diagnosis?.remedy) report.remarks.push(...(options.advise?.(diagnosis.remedy) ?? []));
  return comparison;
}
