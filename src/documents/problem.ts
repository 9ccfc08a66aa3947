import { printable } from '../base/plain-text';
import { labelOf } from '../features/label';
import { positionAt } from '../json/position';
import { ROOT } from '../json/tape';
import type { Feature } from '../signature/feature';
import type { Analysis } from '../verdicts/analysis';
import { STATUS_LABELS, type Status } from '../verdicts/status';

/** A line for a list of problems, and what to underline, in UTF-16 units from the start of the feature. */
export interface FeatureProblem {
  message: string;
  start: number;
  end: number;
}

const KEYS_AT_FAULT: Partial<Record<Status, string>> = {
  'geometry-changed': 'geometry',
  'properties-changed': 'properties',
};

/** It needs no original, and underlines one key, as a line under a whole polygon would help nobody. */
export function featureProblem(analysis: Analysis, index: number): FeatureProblem {
  const { status, detail } = analysis.verdict(index);
  const source = analysis.sourceOf(index);
  const feature = analysis.feature(index);
  const subject = `${STATUS_LABELS[status]}: ${labelOf(feature, index, source?.rules.idField)}`;
  const cause = detail?.cause;
  if (cause) {
    return {
      message: printable(`${subject}; ${cause.reason}`),
      start: cause.within.offset,
      end: cause.within.offset + 1,
    };
  }
  return {
    message: printable(source ? `${subject} (${source.name})` : subject),
    ...keySpan(feature, KEYS_AT_FAULT[status]),
  };
}

function keySpan(feature: Feature | undefined, name: string | undefined): { start: number; end: number } {
  if (!feature || feature.tape.isEmpty(ROOT)) return { start: 0, end: 1 };
  const { tape } = feature;
  const key = tape.keys(ROOT).find((candidate) => tape.string(candidate) === name) ?? tape.first(ROOT);
  const start = positionAt(tape.bytes, tape.start(key)).offset;
  return { start, end: start + tape.text(key).length };
}
