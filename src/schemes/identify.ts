import type { Warn } from '../base/errors';
import { Pacer } from '../base/pacing';
import { formatCount, listOfWords, plural } from '../base/plain-text';
import { type Digest, sha256Digest } from '../json/digest';
import { formatPointer } from '../json/pointer-text';
import { digest } from './algorithms';
import {
  TEXT_EDITS,
  type TextEdit,
  commonRecipes,
  distinctOn,
  isWorthTryingOnParts,
  rareRecipes,
  withFinalNewline,
} from './attempts';
import { Candidate, DecodedTape } from './candidate';
import { asText } from './hash';
import type { CleaningOptions } from './options';
import { unmatchedNames } from './pick-omit';
import { type HashReading, readHash } from './read-hash';
import { DEFAULT_RECIPE, type Recipe, describeRecipe } from './recipe';
import { type Reproduction, reproduce } from './reproduce';
import type { IdentifyResult } from './results';
import type { Content } from './scheme';
import { schemeNamed } from './schemes';
import { type Subject, rawContent } from './subject';
import { tellApart } from './tell-apart';

export interface Identification extends Reproduction {
  recipe: Recipe;
  /** The JSON Pointer of the value that has the hash, if that is inside the one given. */
  at?: string;
  /** How the text had to differ from the subject's, such as `without its last line end`. */
  edit?: string;
  /** How many characters of the hash were given, if not all. */
  cutTo?: number;
}

export interface Identified extends Omit<IdentifyResult, 'matches'> {
  matches: Identification[];
}

export interface SearchOptions {
  /** Cleaning that the value is known to have had. */
  cleaning?: CleaningOptions;
  signal?: AbortSignal;
  /** Hears of each name in the cleaning that matches nothing. */
  warn?: Warn;
  /** `total` grows with each round that fails. */
  onProgress?: (tried: number, total: number) => void;
}

/** A recipe that gives the hash, with its algorithm and encoding still open. */
interface Fit {
  recipe: Recipe;
  reading: HashReading;
  edit?: TextEdit;
}

const TEXT: Recipe = { ...DEFAULT_RECIPE, scheme: 'text' };
const JSON_TEXT: Recipe = { ...DEFAULT_RECIPE, scheme: 'json-stringify' };
const NEWLINE = Buffer.from('\n');
// The values inside are searched from the outside in, until their texts come to about this many bytes.
const MOST_INNER_BYTES = 4_000_000;
const LEAST_BYTES_OF_VALUE = 40;

/** The recipes that give a hash. Throws an `InputError` if it is none, and the signal's reason if it is aborted. */
export async function identifySubject(
  hash: string,
  subject: Subject,
  options: SearchOptions = {},
): Promise<Identified> {
  const decoded = subject.kind === 'json' ? { ...subject, tape: new DecodedTape(subject.tape) } : subject;
  const whole = new Candidate(decoded);
  const search = new Search(readHash(hash), options);
  for (const warning of unmatchedNames(whole.value, options.cleaning ?? {})) options.warn?.(warning);
  return search.run(whole);
}

/** Such as `python, SHA-256, hex, of the value at /items`. It can hold the user's text. */
export function describeIdentification({ recipe, at, edit, cutTo }: Identification): string {
  const notes = [at && `of the value at ${at}`, edit, cutTo && `cut to ${cutTo} characters`];
  return [describeRecipe(recipe), ...notes.filter(Boolean)].join(', ');
}

class Search {
  private readonly pacer = new Pacer();
  private readonly common: Recipe[];
  /** Past the first round, a hash is taken for the start of a longer one only where that is likely. */
  private readonly likelyReadings: HashReading[];
  /** What each recipe wrote for the whole value, and the texts that are known not to have the hash. */
  private readonly written = new Map<Recipe, Digest>();
  private readonly misses = new Set<string>();
  private done = 0;
  private total = 0;

  constructor(
    private readonly readings: HashReading[],
    private readonly options: SearchOptions,
  ) {
    this.common = commonRecipes(options.cleaning ?? {});
    const isWhole = readings.some(({ isCut }) => !isCut);
    this.likelyReadings = readings.filter(
      ({ algorithm, isCut }) => !isCut || (isWhole ? algorithm.name === 'sha256' : algorithm.isUsual),
    );
  }

  async run(whole: Candidate): Promise<Identified> {
    const algorithms = listOfWords([...new Set(this.readings.map(({ algorithm }) => algorithm.name))]);
    if (whole.subject.kind === 'text') {
      const fits = fitsOfText(whole, this.readings);
      return fits.length > 0
        ? report(whole, fits)
        : { matches: [], tried: `Tried the text, with and without a last line end, by ${algorithms}.` };
    }

    const isSlow = ({ scheme }: Recipe): boolean => schemeNamed(scheme).isSlow ?? false;
    let fits = await this.tryAll(
      whole,
      this.common.filter((recipe) => !isSlow(recipe)),
      this.readings,
    );
    fits.push(...fitsOfText(whole, this.readings));
    if (fits.length > 0) return report(whole, fits);

    const rare = [...this.common.filter(isSlow), ...rareRecipes(whole.value, this.options.cleaning ?? {})];
    fits = await this.tryAll(whole, rare, this.likelyReadings, { stopsAtFirst: true });
    if (fits.length > 0) return report(whole, fits);

    const usual = this.common.filter(isWorthTryingOnParts);
    const { parts, isCutShort } = partsOf(whole);
    const found = await this.searchParts(whole, parts, usual);
    if (found) return found;

    const schemes = new Set(this.common.map(({ scheme }) => scheme)).size + 1;
    const count = formatCount(this.common.length + rare.length + 1);
    const inside = `${isCutShort ? 'the outermost' : 'the'} ${plural(parts.length, 'different value')} inside it`;
    const tried =
      `Tried ${count} recipes of ${schemes} schemes on this value, with and without a final newline, by ${algorithms}` +
      (parts.length > 0 ? `; and the usual recipes and algorithms on ${inside}.` : '.');
    return { matches: [], tried };
  }

  private async searchParts(whole: Candidate, parts: Candidate[], recipes: Recipe[]): Promise<Identified | undefined> {
    if (parts.length === 0) return undefined;
    const readings = this.likelyReadings.filter(({ algorithm }) => algorithm.isUsual);
    const distinct = distinctOn(whole, recipes, this.written);
    this.total += parts.length;
    for (const part of parts) {
      await this.step();
      const textFits = fitsOfText(part, readings);
      if (textFits.length === 0 && !anyHasHash(part, distinct, readings)) continue;
      const fits = [...recipes.flatMap((recipe) => this.fitsOf(part, recipe, readings)), ...textFits];
      if (fits.length > 0) return report(part, fits);
    }
    return undefined;
  }

  private async tryAll(
    candidate: Candidate,
    recipes: Recipe[],
    readings: HashReading[],
    { stopsAtFirst = false } = {},
  ): Promise<Fit[]> {
    const fits: Fit[] = [];
    this.total += recipes.length;
    for (const recipe of recipes) {
      await this.step();
      fits.push(...this.fitsOf(candidate, recipe, readings));
      if (stopsAtFirst && fits.length > 0) break;
    }
    return fits;
  }

  private fitsOf(candidate: Candidate, recipe: Recipe, readings: HashReading[]): Fit[] {
    const content = candidate.contentBy(recipe);
    if (content === undefined) return [];
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    const text = sha256Digest(bytes);
    this.written.set(recipe, text);
    const fits = this.unlessMissed(text, () => readingsOf(bytes, readings)).map((reading) => ({ recipe, reading }));
    const ended = withFinalNewline(recipe);
    if (fits.length > 0 || !ended) return fits;
    const fitting = this.unlessMissed(`${text}\n`, () => readingsOf(Buffer.concat([bytes, NEWLINE]), readings));
    return fitting.map((reading) => ({ recipe: ended, reading }));
  }

  /** Many recipes write the same text, which need not be hashed by every algorithm again. */
  private unlessMissed(text: string, tryReadings: () => HashReading[]): HashReading[] {
    const fitting = this.misses.has(text) ? [] : tryReadings();
    if (fitting.length === 0) this.misses.add(text);
    return fitting;
  }

  private async step(): Promise<void> {
    if (this.pacer.isDue) await this.pacer.pause();
    this.options.signal?.throwIfAborted();
    this.options.onProgress?.(++this.done, this.total);
  }
}

function readingsOf(content: Content, readings: HashReading[]): HashReading[] {
  return readings.filter(({ algorithm, encoding, start }) =>
    digest(content, algorithm.name, encoding).startsWith(start),
  );
}

/** Whether the text of any of the recipes has the hash, with or without a final newline. */
function anyHasHash(candidate: Candidate, recipes: Recipe[], readings: HashReading[]): boolean {
  const texts = new Set(recipes.map((recipe) => asText(candidate.contentBy(recipe) ?? '')));
  return [...texts].some((text) => readingsOf(text, readings).length + readingsOf(`${text}\n`, readings).length > 0);
}

function fitsOfText(candidate: Candidate, readings: HashReading[]): Fit[] {
  const { subject, value } = candidate;
  const fitsWith = (content: Content, edit?: TextEdit): Fit[] =>
    readingsOf(content, readings).map((reading) => ({ recipe: TEXT, reading, edit }));
  const fits: Fit[][] = [];
  if (subject.kind !== 'literal' || subject.text !== undefined) {
    const content = rawContent(subject);
    fits.push(fitsWith(content), ...TEXT_EDITS.map((edit) => fitsWith(edit.apply(asText(content)), edit)));
  }
  if (typeof value === 'string') {
    fits.push(fitsWith(value, { note: 'without its quotes', code: 'value', apply: () => value }));
  }
  return fits.find((some) => some.length > 0) ?? [];
}

/** The values inside one, from the outside in. Of those with the same text, only the first is given. */
function partsOf(whole: Candidate): { parts: Candidate[]; isCutShort: boolean } {
  const parts = [whole];
  const texts = new Set<string>();
  let bytes = 0;
  for (const parent of parts) {
    for (const part of parent.children()) {
      const text =
        part.subject.kind === 'json'
          ? asText(rawContent(part.subject))
          : asText(part.contentBy(JSON_TEXT) ?? formatPointer(part.path));
      if (texts.has(text)) continue;
      if (bytes > MOST_INNER_BYTES) return { parts: parts.slice(1), isCutShort: true };
      bytes += Math.max(text.length, LEAST_BYTES_OF_VALUE);
      texts.add(text);
      parts.push(part);
    }
  }
  return { parts: parts.slice(1), isCutShort: false };
}

function report({ subject, path }: Candidate, fits: Fit[]): Identified {
  const simplest = fits.filter(
    (fit) => fits.find(({ recipe }) => recipe.scheme === fit.recipe.scheme)?.recipe === fit.recipe,
  );
  const matches = simplest.flatMap(({ recipe: open, reading, edit }) => {
    const { algorithm, writtenAs, isCut, start } = reading;
    const own = schemeNamed(open.scheme).encoding;
    const encodings = isCut ? [own && writtenAs.includes(own) ? own : writtenAs[0]] : writtenAs;
    return encodings.map((encoding): Identification => {
      const recipe = { ...open, algorithm: algorithm.name, encoding };
      const { language, code } = reproduce(subject, recipe);
      return {
        recipe,
        language,
        code: edit ? code.replace('(text', () => `(${edit.code}`) : code,
        ...(path.length > 0 && { at: formatPointer(path) }),
        ...(edit && { edit: edit.note }),
        ...(isCut && { cutTo: start.length }),
      };
    });
  });
  return { matches, ...tellApart(fits.map(({ recipe }) => recipe)) };
}
