import { eachIndex, inSlices } from '../../base/pacing';
import { Pairs } from '../../changes/diff/pairs';
import type { Explainer } from '../../changes/explain/explainer';
import { missingIn } from '../../changes/explain/missing';
import type { Originals } from '../../changes/originals/originals';
import { NO_ENTRY } from '../../registry/entry-index';
import type { FeatureSource } from '../../registry/source';
import type { Analysis } from '../../verdicts/analysis';
import { type Footing, type Mark, markOf } from './marks';

/** An entry that a file has no feature for. */
export interface Absentee {
  source: FeatureSource;
  entry: number;
}

/** What only a pass over a whole file, with the originals at hand, can tell. */
export interface Survey {
  /** How many features the file had. */
  total: number;
  /** Source by source, in the order of their files. */
  absent: Absentee[];
  /** In a comparison each old feature is paired once, so these are added although their verdicts pair them. */
  surplus: Set<number>;
  /** In a comparison: by a feature's index, what was removed just before it. The last also has what followed it. */
  removedNear: Map<number, Absentee[]>;
}

/** Throws if the signal is aborted, which it must be as soon as the analysis changes. */
export async function surveyOf(
  analysis: Analysis,
  footing: Footing,
  explainer: Explainer,
  signal: AbortSignal,
): Promise<Survey> {
  const survey: Survey = { total: analysis.total, absent: [], surplus: new Set(), removedNear: new Map() };
  if (footing === 'baseline') {
    const originals = await explainer.originalsOf(analysis.sources[0]);
    signal.throwIfAborted();
    const pairs = await Pairs.of(analysis, originals, explainer, signal);
    await inSlices(notePairs(survey, analysis, pairs, originals), signal);
  } else if (footing === 'sources') {
    const { ledger } = await inSlices(analysis.fillLedger(), signal);
    for (const source of ledger.usedSources()) {
      const entries = await missingIn(analysis, source, explainer, () => signal.aborted);
      signal.throwIfAborted();
      for (const entry of entries!) survey.absent.push({ source, entry });
    }
  }
  return survey;
}

function* notePairs(survey: Survey, analysis: Analysis, pairs: Pairs, originals: Originals): Generator<void> {
  const { source } = originals;
  const indexByOldOrder = new Map<number, number>();
  survey.absent = pairs.unpaired().map((entry) => ({ source, entry }));
  yield* eachIndex(analysis.total, (index) => {
    const entry = pairs.entryOf(index);
    const status = analysis.status(index);
    if (entry !== NO_ENTRY) {
      if (survey.absent.length > 0) indexByOldOrder.set(originals.orderOf(entry), index);
    } else if (status !== 'unknown' && status !== 'invalid' && !pairs.isEmptyInBoth(index)) {
      survey.surplus.add(index);
    }
  });
  if (analysis.total === 0) return;

  const lastOrder = originals.orderOf(NO_ENTRY);
  let next = 0;
  for (const absentee of survey.absent) {
    next = Math.max(next, originals.orderOf(absentee.entry));
    while (next < lastOrder && !indexByOldOrder.has(next)) next++;
    const index = indexByOldOrder.get(next) ?? analysis.total - 1;
    if (!survey.removedNear.has(index)) survey.removedNear.set(index, []);
    survey.removedNear.get(index)!.push(absentee);
  }
}

/** The marks of a file's features. With no survey yet, they go by the verdicts alone. */
export class Marks {
  constructor(
    readonly analysis: Analysis,
    readonly footing: Footing,
    readonly survey?: Survey,
  ) {}

  of(index: number): Mark {
    return this.survey?.surplus.has(index) ? 'added' : markOf(this.analysis.status(index), this.footing);
  }

  /** The features that only the survey puts a mark beside: second copies, and those next to what was removed. */
  surveyed(): [index: number, Mark][] {
    const marked = (indexes: Iterable<number> = [], mark: Mark): [number, Mark][] =>
      Array.from(indexes, (index) => [index, mark]);
    return [...marked(this.survey?.surplus, 'added'), ...marked(this.survey?.removedNear.keys(), 'removed')];
  }

  /** The features that have each mark, in the file's order. */
  *groups(): Generator<void, Map<Mark, number[]>> {
    const groups = new Map<Mark, number[]>();
    yield* eachIndex(this.analysis.total, (index) => {
      // An edit during a pause may have taken features away.
      if (index >= this.analysis.total) return;
      const mark = this.of(index);
      if (!groups.has(mark)) groups.set(mark, []);
      groups.get(mark)!.push(index);
    });
    return groups;
  }
}
