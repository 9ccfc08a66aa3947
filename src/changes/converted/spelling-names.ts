// Every name that a tracked file's record may give a spelling.
import { BOOLEANS_AS_TEXT, BOOLEAN_WORDS, TEXT_AS_BOOLEANS, booleanName, guidName } from './code-spellings';
import { DATE_NAMES, zoneNamedBy } from './dates';
import { BOOLEAN_LISTS_AS_NUMBERS, GDAL_AS_LISTS, JSON_AS_LISTS, LISTS_AS_GDAL, LISTS_AS_JSON } from './list-spellings';
import { DECIMAL_COMMAS, FLOAT32, NOISE, NUMBERS_AS_TEXT, SHORTEST_FLOAT32, TEXT_AS_NUMBERS } from './number-spellings';
import { spellingName } from './spelling';
import {
  BLANKS_FOR_NO_VALUE,
  NA_FOR_NO_VALUE,
  NO_VALUE_FOR_NA,
  PADDING_REMOVED,
  TRIMMED_BY_SHAPEFILE,
} from './text-spellings';

const DECIMALS = String.raw`(1 decimal|(0|[2-9]|[1-9]\d+) decimals)`;

const KEEPING_LOOSE_TEXT: (string | RegExp)[] = [
  ...[BLANKS_FOR_NO_VALUE, TRIMMED_BY_SHAPEFILE, PADDING_REMOVED].map(spellingName),
  ...[NUMBERS_AS_TEXT, TEXT_AS_NUMBERS, BOOLEANS_AS_TEXT, TEXT_AS_BOOLEANS].map(spellingName),
  ...[true, false].flatMap((isUpper) => [true, false].map((hasBraces) => spellingName(guidName(isUpper, hasBraces)))),
  /^padding added( \(to a width of [1-9]\d*\))?$/,
  /^line breaks as (LF|CRLF|CR)$/,
  new RegExp(String.raw`^numbers respelled \((shortest|with ${DECIMALS} or more)\)$`),
];

const CHANGING_LOOSE_TEXT: (string | RegExp)[] = [
  ...[NA_FOR_NO_VALUE, NO_VALUE_FOR_NA, DECIMAL_COMMAS, NOISE, FLOAT32, SHORTEST_FLOAT32].map(spellingName),
  ...[LISTS_AS_JSON, LISTS_AS_GDAL, JSON_AS_LISTS, GDAL_AS_LISTS, BOOLEAN_LISTS_AS_NUMBERS].map(spellingName),
  ...BOOLEAN_WORDS.flatMap((from) =>
    BOOLEAN_WORDS.filter((to) => to !== from).map((to) => spellingName(booleanName(from, to))),
  ),
  ...DATE_NAMES,
  /^thousands marked \(with (commas|apostrophes|spaces)\)$/,
  new RegExp(`^rounded to ${DECIMALS}$`),
  /^rounded to (1 decimal|[02-5] decimals) where 7 digits remain$/,
  /^rounded to ([7-9]|1[0-6]) digits$/,
];

/** Whether any spelling has this name. */
export function isSpellingName(name: string): boolean {
  return leavesLooseText(name) || isAmong(CHANGING_LOOSE_TEXT, name) || zoneNamedBy(name) !== undefined;
}

/** Whether the spelling of this name leaves every value's `looseText` as it was. */
export function leavesLooseText(name: string): boolean {
  return isAmong(KEEPING_LOOSE_TEXT, name);
}

function isAmong(names: (string | RegExp)[], name: string): boolean {
  return names.some((each) => (typeof each === 'string' ? each === name : each.test(name)));
}
