import { InputError } from '../base/errors';
import { digest } from './algorithms';
import { type Attempt, planAttempts } from './attempts';
import { cleans } from './cleaning';
import { argumentsCode, unless } from './code';
import { asText, subjectContent } from './hash';
import { holdsLongInteger } from './long-integers';
import type { CleaningOptions } from './options';
import { type HashReading, readHash } from './read-hash';
import { DEFAULT_RECIPE, type Recipe } from './recipe';
import type { Content } from './scheme';
import { schemeNamed } from './schemes';
import { type Subject, rawContent } from './subject';

export interface Identification {
  recipe: Recipe;
  /** A JavaScript expression that gives the hash from `value`, or from its source `text`. */
  code: string;
  /** How the text had to differ from the subject's, such as `without its last line end`. */
  note?: string;
}

export interface IdentifyOptions {
  /** Cleaning that the value is known to have had. */
  cleaning?: CleaningOptions;
  signal?: AbortSignal;
  /** `total` grows once, if the common recipes all fail. */
  onProgress?: (tried: number, total: number) => void;
}

const LONGEST_BUSY_MS = 15;

/**
 * The recipes that give a hash for a subject: for each scheme, the one with the fewest options. Throws an `InputError`
 * if the hash is none, and the signal's reason if it is aborted.
 */
export async function identify(
  hash: string,
  subject: Subject,
  options: IdentifyOptions = {},
): Promise<Identification[]> {
  const { cleaning = {}, signal, onProgress } = options;
  const readings = readHash(hash);
  const found: Identification[] = [];
  let tried = 0;
  let pausedAt = performance.now();

  async function tryAll(attempts: Attempt[], stopsAtFirst: boolean): Promise<void> {
    const total = tried + attempts.length;
    for (const attempt of attempts) {
      if (performance.now() - pausedAt > LONGEST_BUSY_MS) {
        await new Promise((resolve) => setImmediate(resolve));
        pausedAt = performance.now();
      }
      signal?.throwIfAborted();
      const isSettled = found.some(({ recipe }) => stopsAtFirst || recipe.scheme === attempt.recipe.scheme);
      if (!isSettled) found.push(...matches(attempt, readings));
      onProgress?.(++tried, total);
    }
  }

  const plan = planAttempts(subject, cleaning);
  await tryAll(plan.common, false);
  if (found.length === 0) await tryAll(plan.rare(), true);
  return found;
}

function matches({ subject, recipe, edit }: Attempt, readings: HashReading[]): Identification[] {
  let content: Content;
  try {
    content = edit ? edit.apply(asText(rawContent(subject))) : subjectContent(subject, recipe);
  } catch (error) {
    // A scheme that refuses the value did not make the hash.
    if (error instanceof InputError) return [];
    throw error;
  }
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const matching = readings.filter(({ algorithm, encoding, hash }) => digest(bytes, algorithm, encoding) === hash);
  return matching.map(({ algorithm, encoding }) => {
    const whole = { ...recipe, algorithm, encoding };
    const code = reproduce(subject, whole);
    return edit
      ? { recipe: whole, code: code.replace('(text', () => `(${edit.code}`), note: edit.note }
      : { recipe: whole, code };
  });
}

const REFUSED_BY_NODE = ['md4', 'whirlpool'];

/**
 * A JavaScript expression that gives the subject's hash, from `value`, or from its source `text` where that holds more.
 * It uses the scheme's own library if it can, and otherwise this package.
 */
export function reproduce(subject: Subject, recipe: Recipe): string {
  const { scheme: name, schemeOptions, algorithm, encoding, cleaning } = recipe;
  const scheme = schemeNamed(name);
  const ownCode = !cleans(cleaning) && !REFUSED_BY_NODE.includes(algorithm) && scheme.code?.(recipe);
  if (ownCode) return ownCode;

  const needsDigits = name === 'canonical' && subject.kind === 'json' && holdsLongInteger(subject.tape, subject.token);
  const takesText = name === 'text' || needsDigits;
  const args = argumentsCode([takesText ? 'text' : 'value'], {
    scheme: unless(name, DEFAULT_RECIPE.scheme),
    schemeOptions: Object.keys(schemeOptions).length > 0 ? schemeOptions : undefined,
    algorithm: unless(algorithm, scheme.algorithm ?? DEFAULT_RECIPE.algorithm),
    encoding: unless(encoding, DEFAULT_RECIPE.encoding),
    ...cleaning,
  });
  return `require('data-fingerprint').${takesText ? 'fingerprintText' : 'fingerprint'}(${args})`;
}
