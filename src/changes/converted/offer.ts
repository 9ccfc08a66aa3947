import type { Conversion, Judgement } from './conversion';
import type { Copy } from './copy';

/** Something that a tool did to a whole file and that loses information, so that it is allowed only when asked for. */
export interface Offer {
  /** Such as "TopoJSON on a grid of 100 m". It may hold names from the data. */
  cause: string;
  /** The least that would allow for it. */
  needs: { tolerance: number } | { valueDecimals: number };
}

/** A changed feature, beside its original. */
export interface ChangedPair {
  copy: Copy;
  judgement: Judgement;
}

/** What an offer is made from. */
export interface OfferEvidence {
  conversion: Conversion;
  /** How many of the file's features are the source's, changed or not. */
  count: number;
  changedCount: number;
  /** Goes through the changed ones, or through at most so many from all along the file. */
  changed(most?: number): Iterable<ChangedPair>;
}

/** In the command line's words, such as "…: --tolerance 75 would do". */
export function describeOffer({ cause, needs }: Offer): string {
  return `${cause}: ${'tolerance' in needs ? `--tolerance ${needs.tolerance}` : `--value-decimals ${needs.valueDecimals}`} would do`;
}
