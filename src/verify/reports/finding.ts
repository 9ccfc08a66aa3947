import { type Explainer, type Explanation, describeDifferences } from '../explain/explainer';
import type { CheckedFeature } from '../file-check';
import { featureFrom, labelOf } from '../label';
import { describeNote } from '../notes';
import { isChanged } from '../status';

/** What there is to say about one feature. */
export interface Finding {
  label: string;
  /** Why it is invalid, what its match forgave, or how it differs. */
  details: string[];
  explanation?: Explanation;
}

export function isNoteworthy({ verdict, notes }: CheckedFeature, isStrict: boolean): boolean {
  return verdict.status !== 'match' || (isStrict && notes.length > 0);
}

export async function findingOf(checked: CheckedFeature, explainer: Explainer): Promise<Finding> {
  const { index, verdict, source, notes, problem, text } = checked;
  const feature = text && featureFrom(text);
  const label = labelOf(feature, index, source?.rules.idField);
  if (!feature || !isChanged(verdict.status))
    return { label, details: problem ? [problem.reason] : notes.map(describeNote) };
  const explanation = await explainer.explain(feature, verdict);
  return { label, details: describeDifferences(explanation.differences), explanation };
}
