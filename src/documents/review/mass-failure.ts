import { formatCount, listOfWords, plural, quoted } from '../../base/plain-text';
import { type Remedy, diagnose } from '../../changes/diagnosis/diagnose';
import { failsMostly, failureCount, failuresIn } from '../../changes/diagnosis/sample';
import type { Explainer } from '../../changes/explain/explainer';
import { isSameCrs } from '../../crs/names';
import { type FeatureSource, nounFor } from '../../registry/source';
import { describeRuleChanges } from '../../signature/rules';
import type { Analysis } from '../../verdicts/analysis';
import { STATUSES, isChanged } from '../../verdicts/status';

/** With no reason in common, up to this many changes are still worth a line each. */
const MOST_LISTED = 100;

/** Most of a file fails, which is said once and not for each feature. */
export interface MassFailure {
  source: FeatureSource;
  /** A sentence or two, which may hold names from the data. */
  message: string;
  remedy?: Remedy;
  /** Whether more could be said or done with the source's file, which is not at hand. */
  needsOriginal: boolean;
}

export async function massFailureOf(analysis: Analysis, explainer: Explainer): Promise<MassFailure | undefined> {
  if (!failsMostly(analysis) || analysis.sources.length === 0) return undefined;
  const changed = analysis.indexesWithAny(STATUSES.filter(isChanged));
  const paired = changed.length > 0 ? analysis.sourceOf(changed[changed.length >> 1]) : undefined;
  const isMostlyPaired = changed.length > failureCount(analysis) / 2;
  const { crs } = analysis;
  const diagnosis = await diagnose(analysis, failuresIn(analysis), explainer);
  const source = diagnosis?.source ?? paired;
  if (!source) return undefined;

  const needsOriginal = (await explainer.originalsOf(source)).count === 0;
  if (diagnosis) return { ...diagnosis, needsOriginal: needsOriginal || diagnosis.remedy?.obstacle !== undefined };
  if (isMostlyPaired && !isSameCrs(crs, source.crs)) {
    const systems = `The file is in ${crs}, and ${quoted(source.name)} is in ${source.crs}.`;
    const hope = " With the source's file, features that were only reprojected would be recognised.";
    return { source, message: needsOriginal ? systems + hope : systems, needsOriginal };
  }
  if (changed.length <= MOST_LISTED) return undefined;
  return { source, message: `Most ${nounFor(source)}s differ from ${quoted(source.name)}.`, needsOriginal };
}

/** Such as "400 of 420 features fail". */
export function describeExtent(analysis: Analysis, { source }: MassFailure): string {
  return `${formatCount(failureCount(analysis))} of ${plural(analysis.total, nounFor(source))} fail`;
}

/** What a remedy does and, where it stops checking something, what that is. */
export function describeRemedy(source: FeatureSource, { rules }: Remedy): string {
  const omitted = rules.omit.filter((name) => !source.rules.omit.includes(name));
  const others = describeRuleChanges(source.rules, { ...rules, omit: source.rules.omit });
  const action = `Register ${quoted(source.name)} again`;
  const withOthers = others.length > 0 ? `${action} (${others.join('; ')})` : action;
  if (omitted.length === 0) return withOthers;
  const fields = listOfWords(omitted.map(quoted));
  return `${withOthers} without ${fields}, which will then go unchecked`;
}
