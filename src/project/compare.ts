import { otherCrsMessage } from '../changes/diagnosis/other-crs';
import { Comparison, type DataSet } from '../changes/diff/comparison';
import { DiffReport } from '../reports/diff';
import type { Rules } from '../signature/rules';

export interface CompareOptions {
  rules: Partial<Rules>;
  report: DiffReport;
  /** The layer that was read, in files that have several. */
  layer?: string;
  write(text: string): Promise<void> | void;
}

/** Compares two data sets, and writes the rows of a report as it goes. */
export async function compare(old: DataSet, now: DataSet, options: CompareOptions): Promise<Comparison> {
  const comparison = await Comparison.of(old, now, options.rules);
  for await (const rows of comparison.rows()) await options.write(options.report.rows(rows));
  const otherCrs = otherCrsMessage(now.name, comparison.analysis, options.layer);
  if (otherCrs) now.options.warn(otherCrs);
  return comparison;
}
