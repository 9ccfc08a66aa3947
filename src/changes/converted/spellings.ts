import { plural } from '../../base/plain-text';
import { shortestFloat } from '../../formats/values';
import { decimalsOf } from '../explain/outline';
import { dateSpellings, hasLostTime } from './dates';
import { RoundingGrid } from './rounding';
import { type Spelling, isText, textIn } from './spelling';

const DECIMAL = /^-?(0|[1-9]\d*|(?=[.,]\d))([.,]\d+)?(e[+-]?\d+)?$/i;
const GROUPED = /^-?[1-9]\d{0,2}([,'\s])\d{3}(\1\d{3})*(\.\d+)?$/;
const GUID = /^\{?([\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})\}?$/i;
const BOOLEANS = [
  'true/false',
  'True/False',
  'TRUE/FALSE',
  '1/0',
  't/f',
  'T/F',
  'Y/N',
  'y/n',
  'yes/no',
  'Yes/No',
  'YES/NO',
];
// What a rounded value must keep for its rounding to be noise.
const FEWEST_DIGITS = 7;
const DOUBLE_DIGITS = 15;

export const NOISE: Spelling = { words: 'noise in the last digits', fits: () => true };

/** Each way, as the spellings that it takes together, in which one value could be another written anew. */
export function spellingsBetween(old: string, now: string): Spelling[][] {
  const [before, after] = [textIn(old), textIn(now)];
  if (before !== before.trim() || after !== after.trim()) {
    const padding: Spelling =
      after === after.trim()
        ? { words: 'padding removed', fits: (value) => !isPadded(value), write: trimmed }
        : { words: 'padding added', fits: isPadded };
    if (before.trim() === '' || after.trim() === '') return before.trim() === after.trim() ? [[padding]] : [];
    const [bareOld, bareNow] = [trimmed(old), trimmed(now)];
    return (bareOld === bareNow ? [[]] : spellingsBetween(bareOld, bareNow)).map((way) => [padding, ...way]);
  }
  const dates = dateSpellings(old, now).map((spelling) => [spelling]);
  return [
    ...numberSpellings(old, now),
    ...groupedSpellings(before, after),
    ...booleanSpellings(old, now),
    ...guidSpellings(before, after),
    ...dates,
  ];
}

/** What was lost, where a value differs in a way that tools are known for. It follows the field's name. */
export function lossBetween(old: string | undefined, now: string | undefined): string | undefined {
  if (old === undefined) {
    return now !== undefined && Number(textIn(now)) === 0 ? 'had empty values that became 0' : undefined;
  }
  if (now === undefined) return 'was emptied';
  const [before, after] = [textIn(old), textIn(now)];
  if (/^0\d/.test(before) && before.replace(/^0+(?=\d)/, '') === after) return 'lost its leading zeros';
  if (hasLostTime(old, now)) return 'lost its time of day';
  return isText(old) && isText(now) && after.length >= 10 && before.startsWith(after)
    ? 'had its text cut short'
    : undefined;
}

/** A value in a form that most spellings leave alone, for finding candidates. */
export function looseText(value: string): string {
  const text = textIn(value).trim().toLowerCase();
  const mayBeRounded = text.includes('.') && DECIMAL.test(text);
  return mayBeRounded ? String(Number(Number(text).toPrecision(FEWEST_DIGITS - 1))) : text;
}

function isPadded(value: string): boolean {
  return textIn(value) !== textIn(value).trim();
}

function trimmed(value: string): string {
  return isText(value) ? JSON.stringify(textIn(value).trim()) : value;
}

function numberSpellings(old: string, now: string): Spelling[][] {
  const [before, after] = [textIn(old), textIn(now)];
  if (!DECIMAL.test(before) || !DECIMAL.test(after) || before.includes(',')) return [];
  // Digits around an "e" with no sign are a code, and not a number.
  if ([old, now].some((value) => isText(value) && /^"\d+e\d+"$/i.test(value))) return [];
  const form: Spelling[] = [];
  if (isText(now) && !isText(old)) {
    form.push({ words: 'numbers as text', fits: isText, write: (value) => JSON.stringify(textIn(value)) });
  }
  if (isText(old) && !isText(now)) {
    form.push({ words: 'text as numbers', fits: (value) => !isNumberText(value), write: asNumber });
  }
  if (after.includes(',')) {
    form.push({ words: 'decimal commas', fits: (value) => !value.includes('.'), needsEvidence: true });
  }
  const [a, b] = [Number(before), Number(after.replace(',', '.'))];
  // Two long integers can be one double, and each digit of an id counts.
  if (Math.abs(a) > Number.MAX_SAFE_INTEGER && /^-?\d+$/.test(before)) return before === after ? [form] : [];
  if (a !== b) return precisionSpellings(a, b).map((spelling) => [...form, spelling]);
  if (form.length > 0) return [form];
  return [[respelledNumber(after)]];
}

/** A point between thousands is left out: it could be an edit that divided by 1,000. */
function groupedSpellings(before: string, after: string): Spelling[][] {
  const mark = GROUPED.exec(after)?.[1];
  if (mark === undefined || !DECIMAL.test(before) || Number(after.replaceAll(mark, '')) !== Number(before)) return [];
  if (Math.abs(Number(before)) > Number.MAX_SAFE_INTEGER) return [];
  const fits = (value: string): boolean => !/^-?\d{4}/.test(textIn(value));
  return [[{ words: 'thousands marked', detail: mark, fits, needsEvidence: true }]];
}

function isNumberText(value: string): boolean {
  return isText(value) && DECIMAL.test(textIn(value));
}

function asNumber(value: string): string | undefined {
  return isNumberText(value) ? String(Number(textIn(value))) : undefined;
}

function respelledNumber(written: string): Spelling {
  const words = 'numbers respelled';
  const isShortest = (text: string): boolean => !DECIMAL.test(text) || String(Number(text)) === text;
  if (isShortest(written)) return { words, detail: 'shortest', fits: (value) => isShortest(textIn(value)) };
  // Some tools give every number so many decimals, and others only give a whole number one.
  const decimalsIn = (text: string): number => /\.(\d*)/.exec(text)?.[1].length ?? 0;
  const least = decimalsIn(written);
  return { words, detail: String(least), fits: (value) => decimalsIn(textIn(value)) >= least };
}

function precisionSpellings(a: number, b: number): Spelling[] {
  const isWhole = Number.isInteger(a) && Number.isInteger(b);
  if (isWhole) return [];
  if (differsPast(a, b, DOUBLE_DIGITS)) return [NOISE];
  const spellings: Spelling[] = [];
  const fitsNumber = (test: (number: number) => boolean) => (value: string) =>
    test(Number(textIn(value).replace(',', '.')));
  const isFloat = (number: number): boolean => differsPast(Math.fround(number), number, DOUBLE_DIGITS);
  if (Math.fround(a) === Math.fround(b) && isFloat(b)) {
    spellings.push({ words: 'float32', fits: fitsNumber(isFloat), needsEvidence: true });
  }
  if (Math.fround(a) === Math.fround(b) && digitsOf(a) > 9 && b === shortestFloat(Math.fround(a))) {
    const isShortFloat = (number: number): boolean => number === shortestFloat(Math.fround(number));
    spellings.push({ words: 'float32', detail: 'shortest', fits: fitsNumber(isShortFloat), needsEvidence: true });
  }
  const places = Math.floor(Math.log10(Math.abs(a))) + 1;
  for (let decimals = Math.max(decimalsOf(b), FEWEST_DIGITS - places, 0); decimals < decimalsOf(a); decimals++) {
    if (Math.abs(a - b) > new RoundingGrid(decimals).reachAt(b)) break;
    const digits = decimals + places;
    spellings.push(
      {
        words: `rounded to ${plural(decimals, 'decimal')}`,
        fits: fitsNumber((number) => decimalsOf(number) <= decimals),
        needsEvidence: true,
      },
      {
        words: `rounded to ${digits} digits`,
        fits: fitsNumber((number) => digitsOf(number) <= digits),
        needsEvidence: true,
      },
    );
  }
  return spellings;
}

/** Whether two numbers agree in so many significant digits, and one of them has more. */
function differsPast(a: number, b: number, digits: number): boolean {
  const unit = 10 ** (Math.floor(Math.log10(Math.abs(a))) + 1 - digits);
  return Math.abs(a - b) <= 0.55 * unit + Math.abs(a) * Number.EPSILON;
}

function digitsOf(number: number): number {
  return Math.abs(number).toExponential().split('e')[0].replace('.', '').length;
}

function booleanSpellings(old: string, now: string): Spelling[][] {
  const truthOf = (value: string): number =>
    BOOLEANS.map((pair) => pair.split('/').indexOf(textIn(value))).find((index) => index >= 0) ?? -1;
  const pair = BOOLEANS.find((each) => each.split('/')[truthOf(old)] === textIn(now));
  // Between two numbers' spellings, 1 is a number.
  if (pair === undefined || (pair === '1/0' && textIn(old) === textIn(now))) return [];
  const written = pair.split('/').map((word) => (isText(now) ? JSON.stringify(word) : word));
  return [
    [
      {
        words: `booleans as ${pair}`,
        detail: String(isText(now)),
        fits: (value) => written.includes(value),
        write: (value) => written[truthOf(value)],
      },
    ],
  ];
}

function guidSpellings(before: string, after: string): Spelling[][] {
  const [old, now] = [GUID.exec(before)?.[1], GUID.exec(after)?.[1]];
  if (old === undefined || old.toLowerCase() !== now?.toLowerCase()) return [];
  const [hasBraces, isUpper] = [after.startsWith('{'), now !== now.toLowerCase()];
  const write = (value: string): string | undefined => {
    const bare = GUID.exec(textIn(value))?.[1][isUpper ? 'toUpperCase' : 'toLowerCase']();
    return bare && JSON.stringify(hasBraces ? `{${bare}}` : bare);
  };
  return [
    [{ words: 'GUIDs respelled', detail: `${hasBraces} ${isUpper}`, fits: (value) => write(value) === value, write }],
  ];
}
