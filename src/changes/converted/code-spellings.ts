// Booleans and GUIDs, which each tool has its own way to write.
import { type Spelling, isText, textIn } from './spelling';
import { standsForNoValue } from './text-spellings';

export const GUID = /^\{?([\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})\}?$/i;
export const BOOLEAN_WORDS = [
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
const [JSON_WORDS] = BOOLEAN_WORDS;

const BOOLEANS = new Map(
  BOOLEAN_WORDS.flatMap((pair) => pair.split('/').map((word, i) => [word, { pair, isTrue: i === 0 }] as const)),
);

export const BOOLEANS_AS_TEXT = retyping('booleans as text', /^(true|false)$/, JSON.stringify);
export const TEXT_AS_BOOLEANS = retyping('text as booleans', /^"(true|false)"$/, textIn);

function retyping(words: string, before: RegExp, change: (old: string) => string): Spelling {
  return { words, fits: (now) => !before.test(now), write: (old) => (before.test(old) ? change(old) : undefined) };
}

export function booleanName(from: string, to: string): Pick<Spelling, 'words' | 'detail'> {
  return { words: `booleans as ${to}`, detail: from === JSON_WORDS ? undefined : `from ${from}` };
}

export function booleanSpellings(old: string, now: string): Spelling[] {
  if (/^"?(true|false)"?$/.test(old) && textIn(old) === textIn(now)) {
    return [isText(now) ? BOOLEANS_AS_TEXT : TEXT_AS_BOOLEANS];
  }
  const [from, to] = [BOOLEANS.get(textIn(old)), BOOLEANS.get(textIn(now))];
  if (!from || from.isTrue !== to?.isTrue) return [];
  // Between two numbers' spellings, 1 is a number.
  if (from.pair === to.pair) return [];
  const isOf = (pair: string, value: string): boolean => BOOLEANS.get(textIn(value))?.pair === pair;
  const write = (value: string): string | undefined => {
    if (!isOf(from.pair, value)) return undefined;
    const word = to.pair.split('/')[BOOLEANS.get(textIn(value))!.isTrue ? 0 : 1];
    return isText(now) ? JSON.stringify(word) : word;
  };
  return [
    {
      ...booleanName(from.pair, to.pair),
      fits: (after, before) => !isOf(from.pair, before) || isOf(to.pair, after),
      // Beside "S", "N" is north, and beside 2, 1 is a count.
      fitsSource: (value) => from.pair === JSON_WORDS || standsForNoValue(value) || isOf(from.pair, value),
      write,
    },
  ];
}

export function guidName(isUpper: boolean, hasBraces: boolean): Pick<Spelling, 'words' | 'detail'> {
  return { words: 'GUIDs respelled', detail: `${isUpper ? 'upper' : 'lower'} case, ${hasBraces ? 'in' : 'no'} braces` };
}

export function guidSpellings(old: string, now: string): Spelling[] {
  const [before, after] = [GUID.exec(textIn(old))?.[1], GUID.exec(textIn(now))?.[1]];
  if (before === undefined || before.toLowerCase() !== after?.toLowerCase()) return [];
  const hasBraces = now.startsWith('"{');
  return [false, true].flatMap((isUpper) => {
    const write = (value: string): string | undefined => {
      const bare = GUID.exec(textIn(value))?.[1][isUpper ? 'toUpperCase' : 'toLowerCase']();
      return bare && JSON.stringify(hasBraces ? `{${bare}}` : bare);
    };
    const fits = (value: string): boolean => (write(value) ?? value) === value;
    return fits(now) ? [{ ...guidName(isUpper, hasBraces), fits, write }] : [];
  });
}
