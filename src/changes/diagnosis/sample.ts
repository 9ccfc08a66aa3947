import type { Feature } from '../../signature/feature';
import type { Analysis } from '../../verdicts/analysis';
import { type Counts, STATUSES, type Status, failingCount, passes } from '../../verdicts/status';
import type { Verdict } from '../../verdicts/verdict';

const SAMPLE_SIZE = 100;
// Fewer failures than this are no pattern.
const FEWEST_FAILURES = 3;

export interface Failure {
  feature: Feature;
  verdict: Verdict;
}

/** An invalid feature has a cause of its own, which no rule would remove. */
export function isFailure(status: Status): boolean {
  return !passes(status) && status !== 'invalid';
}

export function failureCount(counts: Counts): number {
  return failingCount(counts) - counts.count('invalid');
}

export function failsMostly(counts: Counts): boolean {
  return failureCount(counts) >= FEWEST_FAILURES && failureCount(counts) > counts.total / 2;
}

/** Keeps items from all along a stream of unknown length: between half of `SAMPLE_SIZE` and all of it. */
export class Sample<Item> {
  items: Item[] = [];
  private seen = 0;
  private stride = 1;

  /** `make` is called only for an item that is kept. */
  offer(make: () => Item): void {
    if (this.seen++ % this.stride !== 0) return;
    if (this.items.push(make()) <= SAMPLE_SIZE) return;
    this.items = this.items.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }
}

/** Up to `SAMPLE_SIZE` indexes, spread evenly below `count`. */
export function spreadBelow(count: number): number[] {
  const length = Math.min(count, SAMPLE_SIZE);
  return Array.from({ length }, (_, i) => Math.floor((i * count) / length));
}

export function failuresIn(analysis: Analysis): Failure[] {
  const indexes = analysis.indexesWithAny(STATUSES.filter(isFailure));
  return spreadBelow(indexes.length).flatMap((i) => {
    const feature = analysis.feature(indexes[i]);
    return feature ? [{ feature, verdict: analysis.verdict(indexes[i]) }] : [];
  });
}
