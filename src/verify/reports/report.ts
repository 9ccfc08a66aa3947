import type { Input } from '../../formats/input';
import type { CheckJobOptions } from '../check-job';
import type { Explainer } from '../explain/explainer';
import type { Missing } from '../explain/missing';
import type { CheckedFeature, FileCheck } from '../file-check';

/** A file that is being checked. */
export interface ReportedFile {
  name: string;
  check: FileCheck;
  explainer: Explainer;
}

/** Turns the checks of one or more files into text, a part at a time. */
export interface Report {
  /** What it needs kept of each feature. */
  readonly needs: Pick<CheckJobOptions, 'keepsTextOf' | 'keepsSignatures'>;
  /** Lets it see the text around the features. */
  watch?(input: Input): Input;
  features(features: CheckedFeature[], file: ReportedFile): string | Promise<string>;
  /** Absent from a format that has no place for them. */
  missing?(missing: Missing, file: ReportedFile): string;
  endOfFile?(file: ReportedFile): string | Promise<string>;
  /** Called even if a file could not be read. `failures` are the messages for those. */
  end?(failures: string[]): string;
}
