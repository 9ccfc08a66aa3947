// How much of a column must show a spelling, where some of its values speak against it.
import { totalWeight } from './copy';

type Values = { weight: number }[];

const MAJORITY = 2;
const NEARLY_ALL = 20;

export function isMajority(shown: Values, opposed: Values): boolean {
  return totalWeight(shown) > MAJORITY * totalWeight(opposed);
}

/** The odd value may have been typed in again from the source. */
export function isNearlyAll(shown: Values, opposed: Values): boolean {
  return totalWeight(shown) > NEARLY_ALL * totalWeight(opposed);
}

/** Of two readings that exclude each other, the more common may be the edit. So its rival must be next to nothing. */
export function prevailsOver(shown: Values, rival: Values): boolean {
  return rival.length === 1 ? isMajority(shown, rival) : isNearlyAll(shown, rival);
}
