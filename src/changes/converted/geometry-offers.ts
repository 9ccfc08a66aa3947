import type { Offer, OfferEvidence } from './offer';

export function* toleranceOffer(evidence: OfferEvidence): Generator<void, Offer | undefined> {
  yield;
  return evidence.count < 0 ? { cause: '', needs: { tolerance: 0 } } : undefined;
}
