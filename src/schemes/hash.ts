import { InputError, errorMessage } from '../base/errors';
import { Char } from '../json/ascii';
import { asBuffer } from '../json/bytes';
import { canonicalBytes } from '../json/canonical';
import { refuseFlaws, toValue } from '../json/parse';
import type { Tape, Token } from '../json/tape';
import { digest } from './algorithms';
import { type CleaningContext, clean, cleans } from './cleaning';
import { holdsLongInteger, withDoubles } from './long-integers';
import { ROUNDED_INTEGER, SWAPPED_POSITION, findLosses } from './losses';
import type { Recipe } from './recipe';
import type { Content } from './scheme';
import { schemeNamed } from './schemes';
import { type JsonSubject, type Subject, rawContent } from './subject';

export interface Hashed {
  hash: string;
  /** The text that was hashed. */
  readonly text: string;
  /** A line for each thing that the recipe lost in this very value. They can hold the user's text. */
  losses: string[];
  /** The recipe that was followed, which for a subject of plain text has the `text` scheme. */
  recipe: Recipe;
}

/** Throws an `InputError` if the scheme cannot take the subject. */
export function hashSubject(subject: Subject, wanted: Recipe): Hashed {
  const recipe: Recipe =
    subject.kind === 'text' ? { ...wanted, scheme: 'text', schemeOptions: {}, cleaning: {} } : wanted;
  const losses: string[] = [];
  const content = subjectContent(subject, recipe, losses);
  return {
    hash: digest(content, recipe.algorithm, recipe.encoding),
    // Most callers want the hash alone, and decoding a large value costs as much as hashing it.
    get text() {
      return asText(content);
    },
    losses,
    recipe,
  };
}

/** What a recipe hashes for a subject. Losses are looked for only if there is a list to add them to. */
export function subjectContent(subject: Subject, recipe: Recipe, losses?: string[]): Content {
  if (subject.kind === 'text' || recipe.scheme === 'text') return rawContent(subject);
  if (subject.kind === 'json') return jsonContent(subject, recipe, losses);
  losses?.push(...subject.losses);
  return valueContent(subject.value, recipe, losses);
}

/** What a recipe hashes for a JavaScript value. */
export function valueContent(
  value: unknown,
  recipe: Recipe,
  losses?: string[],
  afterNarrowing?: CleaningContext['afterNarrowing'],
): Content {
  const scheme = schemeNamed(recipe.scheme);
  const possible = new Set(scheme.losses?.(recipe.schemeOptions));
  if (recipe.cleaning.sortArrays) possible.add(SWAPPED_POSITION);
  const cleaned = clean(value, recipe.cleaning, {
    usesToJson: scheme.usesToJson ?? false,
    tieBreaker: scheme.name === 'canonical' ? undefined : (item) => asText(write([item], recipe)),
    afterNarrowing,
    beforeSorting: (unsorted) => losses?.push(...findLosses(unsorted, [...possible])),
    onUnusedPick: (name) => losses?.push(`there is no ${JSON.stringify(name)} to pick`),
  });
  return write(cleaned, recipe);
}

export function asText(content: Content): string {
  return typeof content === 'string' ? content : asBuffer(content).toString();
}

function jsonContent({ tape, token }: JsonSubject, recipe: Recipe, losses?: string[]): Content {
  if (recipe.scheme === 'canonical') {
    if (!cleans(recipe.cleaning)) return canonicalBytes(tape, token);
    refuseFlaws(tape, token);
    return valueContent(toValue(tape, token), recipe, losses);
  }
  losses?.push(...describeFlaws(tape, token));
  if (!holdsLongInteger(tape, token)) return valueContent(toValue(tape, token), recipe, losses);
  return valueContent(toValue(tape, token), recipe, losses, (narrowed) => {
    losses?.push(...findLosses(narrowed, [ROUNDED_INTEGER]));
    return withDoubles(narrowed);
  });
}

/** A line for the first flaw of each of the two kinds, with what `JSON.parse` makes of it. */
function describeFlaws(tape: Tape, token: Token): string[] {
  const flaws = tape.flaws.filter(({ offset }) => offset >= tape.start(token) && offset < tape.end(token));
  const duplicate = flaws.find(({ offset }) => tape.bytes[offset] === Char.Quote)?.reason;
  const overflow = flaws.some(({ offset }) => tape.bytes[offset] !== Char.Quote);
  return [
    ...(duplicate ? [`a duplicate key is dropped: ${duplicate}, and only the last counts`] : []),
    ...(overflow ? ['a number is too large for a double, and is read as Infinity'] : []),
  ];
}

function write(value: unknown, { scheme, schemeOptions }: Recipe): Content {
  let content: Content | undefined;
  try {
    content = schemeNamed(scheme).write(value, schemeOptions);
  } catch (error) {
    // Under our own scheme, any other error is from the caller's `toJSON` or getter.
    if (error instanceof InputError || scheme === 'canonical') throw error;
    throw new InputError(`${scheme} cannot hash this value: ${errorMessage(error).split('\n')[0]}`);
  }
  if (content === undefined) throw new InputError(`${scheme} gives no text for this value`);
  return content;
}
