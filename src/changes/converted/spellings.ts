import { GUID, booleanSpellings, guidSpellings } from './code-spellings';
import { dateSpellings } from './dates';
import { type ValueRules, listSpellings } from './list-spellings';
import { FEWEST_DECIMALS, FEWEST_DIGITS, isDecimal, numberSpellings } from './number-spellings';
import { NO_VALUE, type Spelling, textIn } from './spelling';
import {
  PADDING_REMOVED,
  TRIMMED_BY_SHAPEFILE,
  isPadded,
  lineBreakSpelling,
  noValueSpellings,
  paddingsAdded,
  withoutEndSpaces,
  withoutPadding,
} from './text-spellings';
import { type ClockReading, fixedZonesOf } from './zones';

/** What two values cannot tell of themselves. */
export interface SpellingScope {
  /** The source's. */
  rules: ValueRules;
  /** Whether the source was read without the spaces at the ends of its text. */
  isSourceTrimmed: boolean;
  leastDecimals: number;
  /** The zones that the column may be in, of those in which a clock reads so. */
  zonesOf(reading: ClockReading): string[];
}

export const DEFAULT_SCOPE: SpellingScope = {
  rules: { trim: false, coerce: false },
  isSourceTrimmed: false,
  leastDecimals: FEWEST_DECIMALS,
  zonesOf: fixedZonesOf,
};

/** Each way in which one value could be another written anew: the spellings that it takes, in the order of writing. */
export function spellingsBetween(old: string, now: string, scope = DEFAULT_SCOPE): Spelling[][] {
  if (old === now) return [[]];
  const bare = scope.isSourceTrimmed ? withoutEndSpaces(now) : now;
  const untrimmed = bare === now ? [] : spellingsBetween(old, bare, scope).map((way) => [...way, TRIMMED_BY_SHAPEFILE]);
  if (old === NO_VALUE || now === NO_VALUE) return [...noValueSpellings(old, now).map(alone), ...untrimmed];
  const lineBreaks = lineBreakSpelling(old, now);
  if (lineBreaks) return spellingsBetween(lineBreaks.write!(old)!, now, scope).map((way) => [lineBreaks, ...way]);
  if (isPadded(old) || isPadded(now)) return [...untrimmed, ...paddedSpellings(old, now, scope)];
  return [
    ...numberSpellings(old, now, scope.leastDecimals),
    ...[...booleanSpellings(old, now), ...guidSpellings(old, now), ...listSpellings(old, now, scope.rules)].map(alone),
    ...dateSpellings(old, now, scope.zonesOf),
  ];
}

/** A value in a form that most spellings leave alone, for finding candidates. */
export function looseText(value: string): string {
  const text = textIn(value).trim().toLowerCase();
  if (isDecimal(text)) {
    if (!/[.e]|^-0$/.test(text)) return text;
    const number = Number(text);
    return String(Number.isInteger(number) ? number : Number(number.toPrecision(FEWEST_DIGITS - 1)));
  }
  if (text.includes('\r')) return text.replace(/\r\n?/g, '\n');
  return text.startsWith('{') || text.endsWith('}') ? (GUID.exec(text)?.[1] ?? text) : text;
}

function paddedSpellings(old: string, now: string, scope: SpellingScope): Spelling[][] {
  if (withoutEndSpaces(old) === now) return [[PADDING_REMOVED]];
  const [bareOld, bareNow] = [withoutPadding(old), withoutPadding(now)];
  const ways = spellingsBetween(bareOld, bareNow, scope);
  if (bareNow === now) return ways.map((way) => [PADDING_REMOVED, ...way]);
  return ways.flatMap((way) => paddingsAdded(now).map((padding) => [...way, padding]));
}

function alone(spelling: Spelling): Spelling[] {
  return [spelling];
}
