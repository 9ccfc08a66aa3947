// What `identify` tries: recipes, edits of the text, and the values inside the one that it was given.
import { InputError } from '../base/errors';
import { toValue } from '../json/parse';
import type { Path } from '../json/pointer-text';
import { Kind } from '../json/tape';
import { switchings } from './combinations';
import { asText, subjectContent } from './hash';
import { withDoubles } from './long-integers';
import type { CleaningOptions, SchemeOptions } from './options';
import { DEFAULT_RECIPE, type Recipe } from './recipe';
import type { Content, Scheme } from './scheme';
import { SCHEMES, schemeNamed } from './schemes';
import type { LiteralSubject, Subject } from './subject';
import { childrenOf } from './values';

/** A subject that recipes are tried on, and its place in the one that was given. */
export class Candidate {
  private parsed: LiteralSubject | undefined;

  constructor(
    readonly subject: Subject,
    readonly path: Path = [],
  ) {}

  /** What `JSON.parse` gives, built once for all the schemes that see that. */
  get value(): unknown {
    return this.subject.kind === 'text' ? undefined : this.asParsed().value;
  }

  /** What a recipe hashes. Nothing if its scheme refuses the value, and so did not make the hash. */
  contentBy(recipe: Recipe): Content | undefined {
    const readsText = recipe.scheme === 'canonical' || recipe.scheme === 'text' || schemeNamed(recipe.scheme).dialect;
    try {
      return subjectContent(readsText ? this.subject : this.asParsed(), recipe);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  children(): Candidate[] {
    const { subject, path } = this;
    if (subject.kind === 'text') return [];
    if (subject.kind === 'literal') {
      const children = childrenOf(subject.value) ?? [];
      return children.map(([step, value]) => new Candidate(literalOf(value), [...path, String(step)]));
    }
    const { tape, token } = subject;
    const child = (step: string | number, value: number): Candidate =>
      new Candidate({ kind: 'json', tape, token: value }, [...path, step]);
    if (tape.kind(token) === Kind.Array) return tape.items(token).map((item, index) => child(index, item));
    return tape.keys(token).map((key) => child(tape.string(key), tape.valueAfter(key)));
  }

  private asParsed(): LiteralSubject {
    const { subject } = this;
    if (subject.kind !== 'json') return subject as LiteralSubject;
    return (this.parsed ??= literalOf(withDoubles(toValue(subject.tape, subject.token))));
  }
}

function literalOf(value: unknown): LiteralSubject {
  return { kind: 'literal', value, losses: [] };
}

/** Each scheme but `text`, with no options and with its usual ones. The algorithm and encoding are still open. */
export function commonRecipes(cleaning: CleaningOptions): Recipe[] {
  return recipesWith(cleaning, ({ commonOptions = [] }) => [{}, ...commonOptions]);
}

/** Those that are many and seldom right. */
export function rareRecipes(value: unknown, cleaning: CleaningOptions): Recipe[] {
  const moreCleaning = switchings({ sortArrays: true, coerce: true, trim: true });
  return [
    ...moreCleaning.map((more) => ({ ...DEFAULT_RECIPE, cleaning: { ...cleaning, ...more } })),
    ...recipesWith(cleaning, (scheme) => scheme.rareOptions?.(value) ?? []),
  ];
}

function recipesWith(cleaning: CleaningOptions, optionsOf: (scheme: Scheme) => SchemeOptions[]): Recipe[] {
  const schemes = SCHEMES.filter(
    ({ name, refuses }) => name !== 'text' && !refuses?.cleaning.some((step) => step in cleaning),
  );
  return schemes.flatMap((scheme) =>
    optionsOf(scheme).map((schemeOptions) => ({ ...DEFAULT_RECIPE, scheme: scheme.name, schemeOptions, cleaning })),
  );
}

/** The recipe with a final newline, if its scheme has that option. */
export function withFinalNewline(recipe: Recipe): Recipe | undefined {
  if (!schemeNamed(recipe.scheme).options?.finalNewline) return undefined;
  return { ...recipe, schemeOptions: { ...recipe.schemeOptions, finalNewline: true } };
}

/** Of a slow scheme's recipes, only the plain one is put to every value inside another. */
export function isWorthTryingOnParts({ scheme, schemeOptions }: Recipe): boolean {
  return !schemeNamed(scheme).isSlow || Object.keys(schemeOptions).length === 0;
}

/** Recipes that write a value alike write its parts alike, so one of each kind is enough to search them. */
export function distinctOn(whole: Candidate, recipes: Recipe[]): Recipe[] {
  const texts = new Set<string>();
  return recipes.filter((recipe) => {
    if (schemeNamed(recipe.scheme).isSlow) return true;
    const content = whole.contentBy({ ...recipe, cleaning: {} });
    if (content === undefined) return true;
    const text = asText(content);
    const isNew = !texts.has(text);
    texts.add(text);
    return isNew;
  });
}

export interface TextEdit {
  note: string;
  /** The edit in JavaScript. */
  code: string;
  apply(text: string): string;
}

// `echo` and editors add a line end that the text did not have when it was hashed, or the other way round.
export const TEXT_EDITS: TextEdit[] = [
  {
    note: 'without its last line end',
    code: "text.replace(/\\r?\\n$/, '')",
    apply: (text) => text.replace(/\r?\n$/, ''),
  },
  { note: 'with a line end added', code: "text + '\\n'", apply: (text) => `${text}\n` },
  {
    note: 'with LF for CRLF',
    code: "text.replaceAll('\\r\\n', '\\n')",
    apply: (text) => text.replaceAll('\r\n', '\n'),
  },
];
