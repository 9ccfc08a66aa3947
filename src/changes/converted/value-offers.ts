import { formatCount, quoted } from '../../base/plain-text';
import type { Offer, OfferEvidence } from './offer';
import { lossBetween } from './spellings';

export function* decimalsOffer(evidence: OfferEvidence): Generator<void, Offer | undefined> {
  yield;
  return evidence.count < 0 ? { cause: '', needs: { tolerance: 0 } } : undefined;
}

const MOST_LOOKED_AT = 2000;
const THROUGHOUT = 0.8;
const DIFFERS = 'differs';

/** Names the cause where a field lost its meaning in several features, as tools make it do. */
export function* lossRemarks({ conversion, count, changedCount, changed }: OfferEvidence): Generator<void, string[]> {
  const tallies = new Map<string, number>();
  const stride = Math.ceil(changedCount / MOST_LOOKED_AT);
  for (const { copy, judgement } of changed(MOST_LOOKED_AT)) {
    for (const name of judgement.differing) {
      const loss = lossBetween(
        judgement.original.fields.get(name)?.hashed,
        conversion.fields.valueIn(copy, name)?.hashed,
      );
      const what = `${quoted(name)} ${loss ?? DIFFERS}`;
      tallies.set(what, (tallies.get(what) ?? 0) + stride);
    }
    yield;
  }
  // In a file that was not converted, the diagnosis tells of a field that differs throughout, and has a remedy.
  const isTold = ([what, times]: [string, number]): boolean =>
    times > 1 && (!what.endsWith(DIFFERS) || (!conversion.isTrivial && times >= THROUGHOUT * count));
  return [...tallies]
    .filter(isTold)
    .map(
      ([what, times]) =>
        `${what}, in ${stride > 1 ? 'about ' : ''}${formatCount(Math.min(times, count))} of ${formatCount(count)}`,
    );
}
