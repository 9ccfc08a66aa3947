import { toValue } from '../json/parse';
import { withDoubles } from './long-integers';
import type { CleaningOptions, SchemeOptions } from './options';
import { DEFAULT_RECIPE, type Recipe } from './recipe';
import type { Scheme } from './scheme';
import { SCHEMES } from './schemes';
import type { Subject } from './subject';

/** A recipe with its algorithm and encoding still open, and what it is tried on. */
export interface Attempt {
  subject: Subject;
  recipe: Recipe;
  edit?: TextEdit;
}

interface TextEdit {
  note: string;
  /** The edit in JavaScript. */
  code: string;
  apply(text: string): string;
}

// `echo` and editors add a line end that the text did not have when it was hashed, or the other way round.
const TEXT_EDITS: TextEdit[] = [
  {
    note: 'without its last line end',
    code: "text.replace(/\\r?\\n$/, '')",
    apply: (text) => text.replace(/\r?\n$/, ''),
  },
  { note: 'with a line end added', code: "text + '\\n'", apply: (text) => `${text}\n` },
];

/** What `identify` tries, the likeliest first. The rare attempts are many, so they are made only when asked for. */
export function planAttempts(subject: Subject, cleaning: CleaningOptions): { common: Attempt[]; rare(): Attempt[] } {
  if (subject.kind === 'text') return { common: textAttempts(subject), rare: () => [] };
  // Built once for all the schemes that see what `JSON.parse` gives.
  const value = subject.kind === 'json' ? withDoubles(toValue(subject.tape, subject.token)) : subject.value;
  const parsed: Subject = { kind: 'literal', value, text: '', losses: [] };
  const schemes = SCHEMES.filter(
    ({ name, refuses }) => name !== 'text' && !refuses?.cleaning.some((step) => step in cleaning),
  );

  function attemptsOf({ name: scheme }: Scheme, options: SchemeOptions[] = []): Attempt[] {
    return options.map((schemeOptions) => ({
      subject: scheme === 'canonical' ? subject : parsed,
      recipe: { ...DEFAULT_RECIPE, scheme, schemeOptions, cleaning },
    }));
  }

  const commonAttemptsOf = (scheme: Scheme): Attempt[] => attemptsOf(scheme, [{}, ...(scheme.commonOptions ?? [])]);
  const moreCleaning = switchings({ sortArrays: true, coerce: true, trim: true }).slice(1);
  return {
    common: [...schemes.filter(({ isSlow }) => !isSlow).flatMap(commonAttemptsOf), ...textAttempts(subject, value)],
    rare: () => [
      ...schemes.filter(({ isSlow }) => isSlow).flatMap(commonAttemptsOf),
      ...moreCleaning.map((more) => ({ subject, recipe: { ...DEFAULT_RECIPE, cleaning: { ...cleaning, ...more } } })),
      ...schemes.flatMap((scheme) => attemptsOf(scheme, scheme.rareOptions?.(value))),
    ],
  };
}

function textAttempts(subject: Subject, value?: unknown): Attempt[] {
  const recipe: Recipe = { ...DEFAULT_RECIPE, scheme: 'text' };
  const unquoted = typeof value === 'string' ? [{ note: 'without its quotes', code: 'value', apply: () => value }] : [];
  return [undefined, ...TEXT_EDITS, ...unquoted].map((edit) => ({ subject, recipe, edit }));
}

/** Every choice of some of the items, the fewest first. */
export function subsets<T>(items: T[]): T[][] {
  const all = items.reduce<T[][]>((some, item) => [...some, ...some.map((subset) => [...subset, item])], [[]]);
  return all.sort((a, b) => a.length - b.length);
}

/** Every way to turn some of the switches away from their defaults, the fewest first. */
export function switchings(changes: Record<string, boolean>): Record<string, boolean>[] {
  return subsets(Object.entries(changes)).map((some) => Object.fromEntries(some));
}
