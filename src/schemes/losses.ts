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
// The most digits that `toPrecision` gives.
const MOST_PRECISION = 100;

/** A line for each loss that affects this value, with the first place where it does. */
export function findLosses(value: unknown, losses: Loss[]): string[] {
  if (losses.length === 0) return [];
  const tallies = losses.map((loss) => ({ loss, count: 0, place: '' }));
  visitParts(value, (part, path) => {
    for (const tally of tallies) if (tally.loss.affects(part, path) && tally.count++ === 0) tally.place = placeOf(path);
  });
  return tallies
    .filter(({ count }) => count > 0)
    .map(({ loss, count, place }) => describeLoss(loss.what, place, count));
}

export function describeLoss(what: string, firstPlace: string, count: number): string {
  const more = count > 1 ? ` and ${formatCount(count - 1)} more` : '';
  return `${what} (at ${shorten(firstPlace, LONGEST_PLACE)}${more})`;
}

export const ROUNDED_DECIMAL = 'a decimal has more digits than a double holds, and is rounded';

/**
 * Whether a number says more than the one that is written for it. Digits that only spell out the double, as
 * `0.10000000000000001` does, say no more than `0.1`.
 */
export function losesDigits(source: string, written: string): boolean {
  const digits = significantDigits(source);
  const double = Number(written);
  if (digits === significantDigits(written) || !Number.isFinite(double)) return false;
  return digits.length > MOST_PRECISION || digits !== significantDigits(double.toPrecision(digits.length || 1));
}

function significantDigits(number: string): string {
  const digits = number.split(/e/i)[0].replace(/\D/g, '');
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end).replace(/^0+/, '');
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
