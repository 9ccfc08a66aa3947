import type { Description } from '../../map/protocol';
import { isChanged } from '../../verify/status';
import type { Explanations } from '../changes/explanations';
import type { Check } from '../checks/check';
import { sentence } from '../messages';
import { linesAbout } from '../views/feature-lines';
import { headlineOf } from '../views/headline';

export function describeFeature(explanations: Explanations, check: Check, index: number): Description {
  const analysis = check.analysis!;
  const differences = isChanged(analysis.status(index)) ? explanations.of(check, index).lines : undefined;
  return { index, label: analysis.label(index), lines: linesAbout(check, index, differences) };
}

/** Why the map is not a picture of the whole file as it is now. Empty if it is. */
export function noticeOf(check: Check): string {
  if (!check.analysis && !check.failure) return 'The file no longer has features. These are the last that it had.';
  const { state, text, detail } = headlineOf(check);
  return state === 'failed' || state === 'incomplete' || !check.analysis ? `${sentence(text)} ${detail}` : '';
}
