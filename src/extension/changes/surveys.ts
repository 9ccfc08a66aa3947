import type { ComparedWith } from '../../documents/review/marks';
import { type Survey, surveyOf } from '../../documents/review/survey';
import type { FeatureSource } from '../../registry/source';
import type { Check } from '../checks/check';
import { showError } from '../messages';

interface Run {
  version: number;
  generation: number;
  sources: FeatureSource[];
  abort: AbortController;
  result: Promise<Survey>;
  /** Its result once there is one, and until then that of the run before. */
  latest: Survey | undefined;
}

export function comparedWithOf({ baseline, isNeutral }: Check): ComparedWith {
  if (baseline) return 'baseline';
  return isNeutral ? 'none' : 'sources';
}

/** Surveys each check when something asks, once for each of its versions. The check must have an analysis. */
export class Surveys {
  private readonly runs = new WeakMap<Check, Run>();
  private generation = 0;

  constructor(private readonly onDone: () => void) {}

  /** For callers that cannot wait. It may be from before the last edits. */
  latest(check: Check): Survey | undefined {
    return this.runFor(check).latest;
  }

  /** The same, but it starts no new one. */
  lastDone(check: Check): Survey | undefined {
    const run = this.runs.get(check);
    return run?.sources.every((source) => check.analysis!.sources.includes(source)) ? run.latest : undefined;
  }

  /** Rejects as cancelled if the check changes meanwhile. */
  current(check: Check): Promise<Survey> {
    return this.runFor(check).result;
  }

  abandonStale(check: Check): void {
    const run = this.runs.get(check);
    if (run?.version !== check.version) run?.abort.abort();
  }

  /** The originals are no longer those that the surveys went by. */
  expire(): void {
    this.generation++;
  }

  private runFor(check: Check): Run {
    const { version } = check;
    const { generation } = this;
    const before = this.runs.get(check);
    if (before?.version === version && before.generation === generation) return before;
    this.abandonStale(check);

    const analysis = check.analysis!;
    const { sources } = analysis;
    const abort = new AbortController();
    const result = surveyOf(analysis, comparedWithOf(check), check.explainer, abort.signal);
    const hasSameSources = before?.sources.every((source) => sources.includes(source));
    const run: Run = {
      version,
      generation,
      sources,
      abort,
      result,
      latest: hasSameSources ? before!.latest : undefined,
    };
    this.runs.set(check, run);
    const keep = (survey: Survey): void => {
      run.latest = survey;
      this.onDone();
    };
    // A run that an edit has overtaken may have tripped over the changed analysis before it heard.
    result.then(keep, (error: unknown) => check.version === version && showError(error));
    return run;
  }
}
