import { DocumentAnalysis } from '../../documents/document-analysis';
import { type Mark, type Noun, isEdited, meaningOf } from '../../documents/review/marks';
import { describeUncovered } from '../../features/feature-reader';
import { nounFor } from '../../registry/source';
import { uncoveredIn } from '../../signature/feature';
import { describeNote } from '../../verdicts/verdict';
import type { Explanations } from '../changes/explanations';
import type { Check } from '../checks/check';
import { describeError, sentence } from '../messages';

/** What to call the things in a file that has an analysis. */
export function nounOf({ analysis, isNeutral }: Check): Noun {
  if (!isNeutral && nounFor(...analysis!.sources) === 'record') return 'record';
  if (analysis instanceof DocumentAnalysis) return analysis.holds === 'records' ? 'record' : 'feature';
  return analysis!.total > 0 && analysis!.feature(0)?.form === 'record' ? 'record' : 'feature';
}

/** What is particular to a feature: why it is invalid, how it differs, or what its match forgave. Plain text. */
export function detailsOf(explanations: Explanations, check: Check, index: number, mark: Mark): string[] {
  const analysis = check.analysis!;
  const cause = analysis.verdict(index).detail?.cause;
  if (cause) return [cause.reason];
  if (isEdited(mark)) return explanations.of(check, index)?.lines ?? [];
  if (mark === 'added') return analysis.status(index) === 'match' ? ['a second copy'] : [];
  // In a comparison, what both versions have twice is no duplicate of note.
  const notes = analysis.notes(index).filter(({ kind }) => !check.baseline || kind !== 'duplicate');
  return notes.map(describeNote);
}

/** What the hover and the map say of a feature below its mark, as plain text. */
export function linesAbout(explanations: Explanations, check: Check, index: number, mark: Mark): string[] {
  const analysis = check.analysis!;
  const details = detailsOf(explanations, check, index, mark);
  if (analysis.status(index) === 'invalid') return details.map(sentence);
  const trouble = mark === 'neutral' ? check.registry?.trouble : undefined;
  if (trouble) return [describeError(trouble)];

  const lines = isEdited(mark) ? [...details] : details.map(sentence);
  if (lines.length === 0 && mark !== 'match' && mark !== 'unchanged') lines.push(meaningOf(mark, nounOf(check)));
  const feature = mark === 'neutral' ? undefined : analysis.feature(index);
  const uncovered = feature ? uncoveredIn(feature) : [];
  return uncovered.length > 0 ? [...lines, sentence(describeUncovered(uncovered))] : lines;
}
