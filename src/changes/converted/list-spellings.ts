// Lists and objects in a format that has none, and the way back from it.
import { ByteWriter } from '../../json/bytes';
import { parse, parseCell } from '../../json/parse';
import { ROOT } from '../../json/tape';
import { InvalidFeature } from '../../signature/feature';
import type { Rules } from '../../signature/rules';
import { ValueWriter, spellDate } from '../../signature/value-writer';
import { differsByNoise, isDecimal } from './number-spellings';
import { type Spelling, isText, textIn } from './spelling';

export type ValueRules = Pick<Rules, 'trim' | 'coerce'>;

const GDAL_LIST = /^\((\d+):(.*)\)$/s;

export const LISTS_AS_JSON: Spelling = {
  words: 'lists as text',
  detail: 'JSON',
  fits: (now) => !isNested(now),
  write: (old) => (isNested(old) ? JSON.stringify(old) : undefined),
};

export const LISTS_AS_GDAL: Spelling = {
  ...LISTS_AS_JSON,
  detail: 'GDAL',
  write: (old) => {
    const items = itemsOf(old);
    return items && JSON.stringify(`(${items.length}:${items.map(gdalText).join()})`);
  },
};

export const JSON_AS_LISTS: Spelling = {
  words: 'text as lists',
  detail: 'JSON',
  fits: (now) => !isText(now) || !isNested(textIn(now)) || !parseCell(textIn(now)),
  write: (old) => (isNested(textIn(old)) ? textIn(old) : undefined),
};

export const GDAL_AS_LISTS: Spelling = {
  words: 'text as lists',
  detail: 'GDAL',
  fits: (now) => !GDAL_LIST.test(textIn(now)),
  write: (old) => {
    const [, count, items] = GDAL_LIST.exec(textIn(old)) ?? [];
    return count && JSON.stringify(count === '0' ? [] : items.split(','));
  },
};

/** As GDAL has them in a CSV, whose cells are read as lists again. */
export const BOOLEAN_LISTS_AS_NUMBERS: Spelling = {
  words: 'booleans as 1/0',
  detail: 'in lists',
  fits: (now) => asNumbers(now) === undefined,
  write: asNumbers,
};

export function listSpellings(old: string, now: string, rules: ValueRules): Spelling[] {
  if (asNumbers(old) === now) return [BOOLEAN_LISTS_AS_NUMBERS];
  if (isNested(old) && isText(now)) {
    const hashed = hashedText(textIn(now), rules);
    if (hashed === old) return [LISTS_AS_JSON];
    return (hashed !== undefined && hashed === asNumbers(old)) || isGdalTextOf(old, textIn(now)) ? [LISTS_AS_GDAL] : [];
  }
  if (!isText(old) || !isNested(now)) return [];
  if (hashedText(textIn(old), rules) === now) return [JSON_AS_LISTS];
  // Where items have commas, the text does not say where each one ends.
  const isClear = itemsOf(now)?.every((item) => !item.includes(','));
  return isClear && isGdalTextOf(now, textIn(old)) ? [GDAL_AS_LISTS] : [];
}

/** A list of booleans as GDAL's JSON has it. Nothing for any other value. */
function asNumbers(value: string): string | undefined {
  return /^\[(true|false|,)+\]$/.test(value) ? value.replace(/true|false/g, gdalText) : undefined;
}

function isNested(value: string): boolean {
  return value.startsWith('[') || value.startsWith('{');
}

/** JSON text as the properties hash would have it. */
function hashedText(json: string, rules: ValueRules): string | undefined {
  const tape = parseCell(json);
  if (!tape) return undefined;
  const out = new ByteWriter(json.length);
  try {
    new ValueWriter(out, rules).write(tape, ROOT);
  } catch (error) {
    if (error instanceof InvalidFeature) return undefined;
    throw error;
  }
  return out.toString();
}

/** Nothing but for a list of plain values, as GDAL writes any other as JSON. */
function itemsOf(list: string): string[] | undefined {
  const tape = list.startsWith('[') ? parse(list) : undefined;
  const items = tape?.items(ROOT).map((item) => tape.text(item));
  return items?.some((item) => isNested(item) || item === 'null') ? undefined : items;
}

function gdalText(item: string): string {
  return item === 'true' ? '1' : item === 'false' ? '0' : textIn(item);
}

function isGdalTextOf(list: string, text: string): boolean {
  const [, count, joined] = GDAL_LIST.exec(text) ?? [];
  const items = count === undefined ? undefined : itemsOf(list);
  if (!items || items.length !== Number(count)) return false;
  if (items.length === 0) return joined === '';
  const pieces = joined.split(',');
  let taken = 0;
  const isNext = (item: string): boolean => {
    const wanted = gdalText(item);
    const found = pieces.slice(taken, (taken += wanted.split(',').length)).join();
    const isFraction = isDecimal(item) && !Number.isInteger(Number(item));
    return spellDate(found) === wanted || (isFraction && differsByNoise(Number(item), Number(found)));
  };
  return items.every(isNext) && taken === pieces.length;
}
