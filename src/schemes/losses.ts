import { formatCount, shorten } from '../base/plain-text';
import type { Path } from '../json/pointer-text';
import { hasMethod, placeOf, tagOf, visitParts } from './values';

/** Something that a scheme or cleaning can lose, so that different values share a hash. */
export interface Loss {
  /** A clause, to which the place is added. */
  what: string;
  affects(part: unknown, path: Path): boolean;
}

const LONGEST_PLACE = 80;

/** A line for each loss that affects this value, with the first place where it does. */
export function findLosses(value: unknown, losses: Loss[]): string[] {
  if (losses.length === 0) return [];
  const tallies = losses.map((loss) => ({ loss, count: 0, place: '' }));
  visitParts(value, (part, path) => {
    for (const tally of tallies) if (tally.loss.affects(part, path) && tally.count++ === 0) tally.place = placeOf(path);
  });
  return tallies
    .filter(({ count }) => count > 0)
    .map(({ loss, count, place }) => {
      const more = count > 1 ? ` and ${formatCount(count - 1)} more` : '';
      return `${loss.what} (at ${shorten(place, LONGEST_PLACE)}${more})`;
    });
}

export const ROUNDED_INTEGER: Loss = {
  what: 'a long integer is rounded, as JSON.parse rounds it',
  affects: (part) => typeof part === 'bigint' && isRounded(part),
};

/** Whether the integer is not the one that its double prints as. */
export function isRounded(integer: bigint): boolean {
  const double = Number(integer);
  return String(double) !== String(integer) && (!Number.isFinite(double) || BigInt(double) !== integer);
}

export const SWAPPED_POSITION: Loss = {
  what: 'arrays are sorted, so longitude and latitude could swap without changing the hash',
  affects: (part, path) => Array.isArray(part) && looksLikePosition(part, path),
};

export const LONE_SURROGATE: Loss = {
  what: 'half of a surrogate pair is hashed as U+FFFD',
  affects: (part) => typeof part === 'string' && !part.isWellFormed(),
};

/** What `JSON.stringify` loses, and so every scheme that is built on it. */
export const STRINGIFY_LOSSES: Loss[] = [
  {
    what: 'NaN and Infinity are hashed as null',
    affects: (part) => typeof part === 'number' && !Number.isFinite(part),
  },
  {
    what: 'undefined, a function or a symbol is left out or hashed as null',
    affects: (part) => part === undefined || typeof part === 'function' || typeof part === 'symbol',
  },
  {
    what: 'the contents of a Map or Set are left out',
    affects: (part) => typeof part === 'object' && ['Map', 'Set'].includes(tagOf(part)) && !hasMethod(part, 'toJSON'),
  },
];

function looksLikePosition(items: unknown[], path: Path): boolean {
  if (items.length < 2 || items.length > 4) return false;
  // Strings count, since `coerce` makes them of numbers.
  const numbers = items.map((item) => (typeof item === 'number' || (typeof item === 'string' && item) ? +item : NaN));
  const [longitude, latitude] = numbers;
  if (!numbers.every(Number.isFinite) || longitude === latitude) return false;
  if (path.includes('coordinates')) return true;
  const [nearer, farther] = [Math.abs(longitude), Math.abs(latitude)].sort((a, b) => a - b);
  return nearer <= 90 && farther <= 180 && (numbers.length === 2 || !numbers.every(Number.isInteger));
}
