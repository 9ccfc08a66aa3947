import { describeNote } from '../../verify/notes';
import { STATUS_MEANINGS } from '../../verify/status';
import type { Check } from '../checks/check';
import { describeError, sentence } from '../messages';

/** What the hover and the map say of a feature below its status, as plain text. */
export function linesAbout(check: Check, index: number, differences: string[] | undefined): string[] {
  const analysis = check.analysis!;
  const { status, detail } = analysis.verdict(index);
  if (detail?.cause) return [sentence(detail.cause.reason)];
  if (check.isNeutral) {
    const trouble = check.registry?.trouble;
    return [trouble ? describeError(trouble) : 'Nothing is registered to check it against.'];
  }
  const lines = differences ?? analysis.notes(index).map((note) => sentence(describeNote(note)));
  return status === 'match' || lines.length > 0 ? lines : [STATUS_MEANINGS[status]];
}
