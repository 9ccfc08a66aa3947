import type { Place } from '../../base/errors';
import type { Note, Outcome } from '../../verdicts/status';
import { describeNote } from '../../verdicts/verdict';
import type { Original } from '../originals/original';
import { describeDifferences } from './difference';
import type { Difference } from './difference-types';

/** Where a feature is in its file, as far as the format has lines and columns. */
export interface RowPlace extends Place {
  index?: number;
}

/** What there is to say of one feature, against a source or an older version. Every report and view words this. */
export interface FeatureRow {
  /** Its status in a comparison's words. */
  outcome: Outcome;
  /** Worked out on demand, as most rows are only counted. */
  label(): string;
  /** Where its original is, and where it is itself. */
  old?: RowPlace;
  new?: RowPlace;
  /** For a changed feature. */
  original?: Original;
  differences: Difference[];
  /** Why a changed feature has no original. */
  whyUnavailable?: string;
  notes: Note[];
  /** What a comparison with the original allowed for, in words. */
  allowed?: string[];
  /** Why it is invalid. */
  cause?: string;
}

/** Why it is invalid, how it differs, or what was forgiven in it. They hold text from the data: show them as text. */
export function detailsOf({ outcome, cause, differences, allowed = [], notes }: FeatureRow): string[] {
  if (cause !== undefined) return [cause];
  const forgiven = [...(outcome === 'converted' ? allowed : []), ...notes.map(describeNote)];
  return differences.length > 0 ? describeDifferences(differences) : forgiven;
}
