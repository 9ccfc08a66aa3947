import { plural } from '../../base/plain-text';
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

/** Where an offer is read, and so how it is taken up. The editor has a button. */
export type Surface = 'command line' | 'library' | 'editor';

/** Such as "…: --tolerance 75 would do". */
export function describeOffer({ cause, needs }: Offer, surface: Surface, isTracked = false): string {
  const [option, flag, number, words] =
    'tolerance' in needs
      ? ['tolerance', 'tolerance', needs.tolerance, `a tolerance of ${needs.tolerance} m`]
      : ['valueDecimals', 'value-decimals', needs.valueDecimals, `allowing ${plural(needs.valueDecimals, 'decimal')}`];
  if (surface === 'editor') return `${cause}: ${words} would do`;
  const setting = surface === 'library' ? `the option ${option}: ${number}` : `--${flag} ${number}`;
  return `${cause}: ${isTracked ? 'tracking it again with ' : ''}${setting} would do`;
}
