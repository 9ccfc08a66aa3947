import { folded } from '../../base/plain-text';
import type { FeatureSource } from '../../registry/source';
import { fieldDifference } from '../explain/difference';
import type { FieldDifference } from '../explain/difference-types';
import type { Field, Fields, Original } from '../originals/original';
import { type Copy, type Pair, totalWeight } from './copy';
import { type Spelling, textIn } from './spelling';
import { looseText, lossBetween, spellingsBetween } from './spellings';

/** How a feature's values stand to its original's. */
export interface FieldComparison {
  /** The source's names of the fields that really differ. */
  differing: string[];
  /** How many have a value on both sides, and agree. */
  agreeing: number;
  /** The spellings that it took, in words. */
  respelled: string[];
}

/** A field's two values in one pair. */
interface ValuePair {
  old: string;
  now: string;
  ways: Spelling[][];
  weight: number;
}

/** Row numbers and measures that a tool fills in for itself. */
const KEPT_BY_TOOLS =
  /^(objectid(_\d+)?|(esri_)?oid_?|(ogc_)?fid(_\d*)?|gid|shape[._]*(st)?_?(area|are|ar_\d|length|leng|len|le_\d)(\(\)|_*)|st_?(area|length|perimeter)[(_]+\w*\)?)$/i;
const MOSTLY = 2 / 3;
// A field with fewer values than this in the sample may have been renamed without that showing.
const FEW_VALUES = 5;
const FIRST_LOOKS = 12;

/** What a tool did to the fields of a whole file. */
export class FieldConversion {
  /** The file's name for each field that it has under another. */
  readonly renamed = new Map<string, string>();
  readonly dropped: string[];
  readonly keptByTools: string[];
  readonly compared: string[];
  /** The dropped fields that the sample says little about. */
  readonly seldomFilled: string[];
  private readonly valuePairs = new Map<string, ValuePair[]>();
  private readonly decided = new Map<string, { field: string; spelling: Spelling; isAllowed: boolean }>();

  /** `present` are fields that the file is known to have, though the pairs may not. */
  constructor(
    private readonly pairs: Pair[],
    { fields }: FeatureSource,
    present: ReadonlySet<string>,
    private readonly isUntyped: boolean,
  ) {
    const isWholeFile = pairs.every(({ weight }) => weight <= 1);
    const absent = fields
      .filter((name) => !present.has(name) && !pairs.some(({ copy }) => copy.has(name)))
      .filter((name) => !isWholeFile || pairs.some(({ original }) => original.fields.has(name)));
    this.findNewNames(absent);
    this.dropped = absent.filter((name) => !this.renamed.has(name) && !this.isInIdMember(name));
    this.seldomFilled = this.dropped.filter(
      (name) => pairs.filter(({ original }) => original.fields.has(name)).length < FEW_VALUES,
    );
    const kept = fields.filter((name) => !this.dropped.includes(name));
    this.keptByTools = kept.filter((name) => KEPT_BY_TOOLS.test(name) && this.differsThroughout(name));
    this.compared = kept.filter((name) => !this.keptByTools.includes(name));
  }

  /** What is allowed for in every feature, in words. */
  get phrases(): string[] {
    return Array.from(this.renamed, ([name, newName]) => `${name} as ${newName}`);
  }

  /** Whether the two would judge alike whatever this one has been asked so far. */
  isLike(other: FieldConversion): boolean {
    const keyOf = ({ renamed, compared, dropped }: FieldConversion): string =>
      JSON.stringify([[...renamed], compared, dropped]);
    const decisions = [...this.decided.values()];
    return (
      keyOf(this) === keyOf(other) &&
      decisions.every(({ field, spelling, isAllowed }) => other.allows(field, spelling) === isAllowed)
    );
  }

  valueIn(copy: Copy, name: string): Field | undefined {
    const newName = this.renamed.get(name);
    return newName === undefined ? copy.fields.get(name) : copy.extras.get(newName);
  }

  /** A feature's values, by the source's names. */
  valuesIn(copy: Copy): Fields {
    const values: Fields = new Map();
    for (const name of this.compared) {
      const field = this.valueIn(copy, name);
      if (field) values.set(name, field);
    }
    return values;
  }

  /** The names under which a feature has values that are none of the source's. */
  extrasIn(copy: Copy): string[] {
    const extras: string[] = [];
    for (const [name, field] of copy.extras) if (field) extras.push(name);
    if (extras.length === 0 || this.renamed.size === 0) return extras;
    const taken = [...this.renamed.values()];
    return extras.filter((name) => !taken.includes(name));
  }

  compare({ fields }: Original, copy: Copy): FieldComparison {
    const comparison: FieldComparison = { differing: [], agreeing: 0, respelled: [] };
    for (const name of this.compared) {
      const [old, now] = [fields.get(name)?.hashed, this.valueIn(copy, name)?.hashed];
      const way = old === now ? [] : this.wayBetween(name, old ?? '""', now ?? '""');
      if (!way) comparison.differing.push(name);
      else if (old !== undefined) comparison.agreeing++;
      for (const spelling of way ?? []) {
        // Under `coerce`, true is hashed as "1".
        const isBoolean = /^(true|false)$/.test(this.valueIn(copy, name)?.written ?? '');
        const words = isBoolean ? 'booleans as true/false' : spelling.words;
        // In a table every value is text.
        if (!this.isUntyped || words !== 'numbers as text') comparison.respelled.push(`${name}: ${words}`);
      }
    }
    return comparison;
  }

  /** In the order that the original has its fields, and then the feature its others. */
  differences(original: Original, copy: Copy): FieldDifference[] {
    const { differing } = this.compare(original, copy);
    const names = differing.length < 2 ? differing : [...new Set([...original.fields.keys(), ...differing])];
    return names
      .filter((name) => differing.includes(name))
      .map((name) => fieldDifference(name, original.fields.get(name), this.valueIn(copy, name)));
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

  private wayBetween(name: string, old: string, now: string): Spelling[] | undefined {
    if (this.pairs.length === 0) return undefined;
    return spellingsBetween(old, now).find((way) => way.every((spelling) => this.allows(name, spelling)));
  }

  /** What happened to the whole field is a tool's doing. What happened to a few of its values is an edit. */
  private allows(field: string, spelling: Spelling): boolean {
    const key = `${field}\n${keyOf(spelling)}`;
    const known = this.decided.get(key);
    if (known) return known.isAllowed;
    let [shown, opposed] = [0, 0];
    for (const { old, now, ways, weight } of this.valuePairsOf(field)) {
      const all = ways.flat();
      const hasRival =
        spelling.family !== undefined && (old === now || all.some(({ family }) => family === spelling.family));
      if (all.some((other) => keyOf(other) === keyOf(spelling))) shown += weight;
      else if (hasRival || ((old === now || all.length > 0) && !spelling.fits(now))) opposed += weight;
    }
    const isAllowed = opposed === 0 ? shown > 0 || !spelling.needsEvidence : shown > 2 * opposed;
    this.decided.set(key, { field, spelling, isAllowed });
    return isAllowed;
  }

  private valuePairsOf(name: string): ValuePair[] {
    if (!this.valuePairs.has(name)) {
      const both = this.pairs.flatMap(({ original, copy, weight }) => {
        const [old, now] = [original.fields.get(name)?.hashed, this.valueIn(copy, name)?.hashed];
        if (old === undefined || now === undefined) return [];
        return [{ old, now, weight, ways: old === now ? [] : spellingsBetween(old, now) }];
      });
      this.valuePairs.set(name, both);
    }
    return this.valuePairs.get(name)!;
  }

  private differsThroughout(name: string): boolean {
    const both = this.valuePairsOf(name);
    const differing = both.filter(({ old, now }) => textIn(old) !== textIn(now));
    return differing.length > 1 && totalWeight(differing) > totalWeight(both) / 2;
  }

  private isInIdMember(name: string): boolean {
    return this.likeness(name, name, (copy) => copy.fields.get(name)) > 0;
  }

  private findNewNames(absent: string[]): void {
    const extras = new Set(this.pairs.flatMap(({ copy }) => [...copy.extras.keys()]));
    const candidates = absent.flatMap((name) =>
      [...extras].map((newName) => ({
        name,
        newName,
        score: this.likeness(name, newName, (copy) => copy.extras.get(newName)),
      })),
    );
    for (const { name, newName, score } of candidates.sort((a, b) => b.score - a.score)) {
      if (score > 0 && !this.renamed.has(name) && extras.delete(newName)) this.renamed.set(name, newName);
    }
  }

  /** Above 0 if the file's column holds the source's field. */
  private likeness(name: string, newName: string, column: (copy: Copy) => Field | undefined): number {
    const all = this.pairs.map(({ original, copy }) => [original.fields.get(name)?.hashed, column(copy)?.hashed]);
    const agrees = ([old, now]: (string | undefined)[]): boolean =>
      old === now || (old !== undefined && now !== undefined && looksLike(old, now));
    const filled = all.filter(([old, now]) => old !== undefined || now !== undefined);
    if (!filled.slice(0, FIRST_LOOKS).some(agrees)) return 0;
    const share = filled.filter(agrees).length / filled.length;
    // Two columns of few values may agree half the time by chance.
    const variety = new Set(filled.filter(agrees).map(([old]) => old)).size;
    if (variety < FEW_VALUES ? share < MOSTLY : share <= 0.5) return 0;
    const [a, b] = [name, newName].map(bare);
    if (a.includes(b) || b.includes(a)) return 1 + share;
    // Agreeing on the commonest value, or on having none, says nothing.
    const counts = new Map<string | undefined, number>();
    for (const [old] of all) counts.set(old, (counts.get(old) ?? 0) + 1);
    const [commonest] = [...counts].reduce((most, each) => (each[1] > most[1] ? each : most));
    const others = all.filter(([old]) => old !== commonest);
    return others.filter(agrees).length >= Math.max(1, others.length / 2) ? share : 0;
  }
}

function keyOf({ words, detail }: Spelling): string {
  return `${words} ${detail}`;
}

/** Wider than agreeing: a column that a tool spoiled is still the field, and must not pass for an extra one. */
function looksLike(old: string, now: string): boolean {
  const isLost = lossBetween(old, now) !== undefined;
  return isLost || (bare(old) !== '' && bare(old) === bare(now)) || spellingsBetween(old, now).length > 0;
}

function bare(text: string): string {
  return folded(text).replace(/[^\p{L}\p{N}]/gu, '');
}
