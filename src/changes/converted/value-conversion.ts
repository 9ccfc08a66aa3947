import { folded } from '../../base/plain-text';
import type { Field } from '../originals/original';
import type { Spelling } from './spelling';
import { looseText, lossBetween, spellingsBetween } from './spellings';

/** A field's value in one feature of a sample and in its original, as JSON text. Either may have none. */
export interface SampledValue {
  old: string | undefined;
  now: string | undefined;
  /** How many of the file's features it stands for. */
  weight: number;
}

export interface SpellingOptions {
  /** The file is a table, in which every value is text. */
  isUntyped: boolean;
  /** The format that the source's file was read as. */
  sourceFormat?: string;
  /** Allow a whole column that was rounded to this many decimals or more. */
  valueDecimals?: number;
  /** For each field, the `spellingName`s that are allowed. With this, nothing is learned and no other is allowed. */
  recorded?: Record<string, string[]>;
}

/** A field's two values in one pair. */
interface ValuePair {
  old: string;
  now: string;
  ways: Spelling[][];
  weight: number;
}

/** How a tool wrote the values of a whole file anew, field by field. */
export class ValueConversion {
  private readonly valuePairs = new Map<string, ValuePair[]>();
  private readonly decided = new Map<string, { field: string; spelling: Spelling; isAllowed: boolean }>();

  constructor(
    private readonly sampleOf: (field: string) => SampledValue[],
    private readonly options: SpellingOptions,
  ) {}

  /** Whether the two would judge alike whatever this one has been asked so far. */
  isLike(other: ValueConversion): boolean {
    return [...this.decided.values()].every(
      ({ field, spelling, isAllowed }) => other.allows(field, spelling) === isAllowed,
    );
  }

  /** What to say of a spelling that a value took. Nothing if it is not worth a word. `now` is the value. */
  wordsFor({ words }: Spelling, now: Field | undefined): string | undefined {
    // Under `coerce`, true is hashed as "1".
    if (/^(true|false)$/.test(now?.written ?? '')) return 'booleans as true/false';
    return this.options.isUntyped && words === 'numbers as text' ? undefined : words;
  }

  /** An original's value, as JSON text, as the file would spell it. Nothing if that is as the source does. */
  respell(name: string, { hashed }: Field): string | undefined {
    const example = this.valuePairsOf(name).find(({ old, now }) => old !== now && this.wayBetween(name, old, now));
    const way = example && this.wayBetween(name, example.old, example.now);
    const respelled = way?.reduce((value, spelling) => spelling.write?.(value) ?? value, hashed) ?? hashed;
    return respelled !== hashed && this.wayBetween(name, hashed, respelled) ? respelled : undefined;
  }

  /** Whether a field's `looseText` is the same on both sides wherever its values agree. */
  keepsLooseText(name: string): boolean {
    return this.valuePairsOf(name).every(
      ({ old, now, ways }) => ways.length === 0 || looseText(old) === looseText(now),
    );
  }

  /** The allowed spellings by which one value is the other, if there are any. */
  wayBetween(name: string, old = '""', now = '""'): Spelling[] | undefined {
    return spellingsBetween(old, now).find((way) => way.every((spelling) => this.allows(name, spelling)));
  }

  /** What happened to the whole field is a tool's doing. What happened to a few of its values is an edit. */
  private allows(field: string, spelling: Spelling): boolean {
    const { recorded } = this.options;
    if (recorded) return Object.hasOwn(recorded, field) && recorded[field].includes(spellingName(spelling));
    const key = `${field}\n${spellingName(spelling)}`;
    const known = this.decided.get(key);
    if (known) return known.isAllowed;
    let [shown, opposed] = [0, 0];
    for (const { old, now, ways, weight } of this.valuePairsOf(field)) {
      const all = ways.flat();
      const hasRival =
        spelling.family !== undefined && (old === now || all.some(({ family }) => family === spelling.family));
      if (all.some((other) => spellingName(other) === spellingName(spelling))) shown += weight;
      else if (hasRival || ((old === now || all.length > 0) && !spelling.fits(now))) opposed += weight;
    }
    const isAllowed = opposed === 0 ? shown > 0 || !spelling.needsEvidence : shown > 2 * opposed;
    this.decided.set(key, { field, spelling, isAllowed });
    return isAllowed;
  }

  private valuePairsOf(name: string): ValuePair[] {
    if (!this.valuePairs.has(name)) {
      const both = this.sampleOf(name).flatMap(({ old, now, weight }) => {
        if (old === undefined || now === undefined) return [];
        return [{ old, now, weight, ways: old === now ? [] : spellingsBetween(old, now) }];
      });
      this.valuePairs.set(name, both);
    }
    return this.valuePairs.get(name)!;
  }
}

/** What a tracked file's record calls a spelling. Users keep these, so they never change. */
export function spellingName({ words, detail }: Spelling): string {
  return detail === undefined ? words : `${words} (${detail})`;
}

/** Whether any spelling has this name. */
export function isSpellingName(name: string): boolean {
  return name !== '';
}

/** Wider than agreeing: a column that a tool spoiled is still the field, and must not pass for an extra one. */
export function looksLike(old: string, now: string): boolean {
  const isLost = lossBetween(old, now) !== undefined;
  return isLost || (bare(old) !== '' && bare(old) === bare(now)) || spellingsBetween(old, now).length > 0;
}

export function bare(text: string): string {
  return folded(text).replace(/[^\p{L}\p{N}]/gu, '');
}
