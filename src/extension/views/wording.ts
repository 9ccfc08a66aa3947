import { plural } from '../../base/plain-text';
import { describeUncovered } from '../../features/feature-reader';
import { uncoveredIn } from '../../signature/feature';
import { STATUS_MEANINGS, authoritativeCount, failingCount, otherCounts } from '../../verdicts/status';
import { describeNote } from '../../verdicts/verdict';
import type { Check } from '../checks/check';
import { describeError, isCancellation, sentence } from '../messages';

/** How a check stands, in a few words and in more. Both are plain text. */
export interface Headline {
  state: 'busy' | 'failed' | 'neutral' | 'incomplete' | 'all match' | 'some differ';
  text: string;
  detail: string;
}

export function headlineOf({ analysis, isBusy, isNeutral, failure, registry }: Check): Headline {
  if (registry?.trouble) return { state: 'failed', text: 'Registry damaged', detail: describeError(registry.trouble) };
  if (isBusy) return { state: 'busy', text: 'Checking…', detail: 'The features are being checked.' };
  if (isCancellation(failure)) return { state: 'neutral', text: 'Cancelled', detail: 'Run Check File to start again.' };
  if (!analysis) return { state: 'failed', text: 'Cannot be read', detail: describeError(failure) };

  const text = isNeutral ? `${plural(analysis.total, 'feature')}, no source` : authoritativeCount(analysis);
  if (analysis.breakdown) {
    const { position, reason } = analysis.breakdown;
    const where = `unreadable from line ${position.line}`;
    return { state: 'incomplete', text: analysis.total > 0 ? `${text}, ${where}` : where, detail: sentence(reason) };
  }
  if (isNeutral) return { state: 'neutral', text, detail: "Register the authority's file to check these against it." };
  const others = otherCounts(analysis);
  if (others.length === 0) return { state: 'all match', text, detail: 'Every feature matches.' };
  return { state: failingCount(analysis) > 0 ? 'some differ' : 'all match', text, detail: sentence(others.join(', ')) };
}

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
  const feature = analysis.feature(index);
  const uncovered = feature ? uncoveredIn(feature) : [];
  const remarks = uncovered.length > 0 ? [sentence(describeUncovered(uncovered))] : [];
  return [...(status === 'match' || lines.length > 0 ? lines : [STATUS_MEANINGS[status]]), ...remarks];
}
