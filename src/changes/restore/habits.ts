import { NONE } from '../../json/tape';
import type { FeatureSource } from '../../registry/source';
import { TYPES } from '../../signature/feature';
import type { Analysis } from '../../verdicts/analysis';
import { passes } from '../../verdicts/status';
import type { Verdict } from '../../verdicts/verdict';
import { Copy } from '../converted/copy';
import { isText, textIn } from '../converted/spelling';
import type { Field } from '../originals/original';

const MOST_LOOKED_AT = 200;
const LONGEST_DBASE_NAME = 10;

/** What an export may have done to every name, that a match forgives. */
const RENAMINGS = [Infinity, LONGEST_DBASE_NAME].flatMap((length) => [
  (name: string) => name.slice(0, length),
  (name: string) => name.slice(0, length).toLowerCase(),
  (name: string) => name.slice(0, length).toUpperCase(),
]);

/** How a file writes what a signature would take in any of several ways. Its first features of a source show that. */
export class Habits {
  readonly examples: Copy[];
  /** The file's name for each of the source's fields that the examples have. */
  private readonly names = new Map<string, string>();

  constructor(analysis: Analysis, source: FeatureSource) {
    const order = analysis.sources.indexOf(source);
    const checker = analysis.checker.bySource[order];
    const indexes = firstIndexes(analysis, (verdict) => verdict.source === order);
    if (indexes.length === 0) indexes.push(...firstIndexes(analysis, ({ status }) => status === 'unknown'));
    // What was edited says less of the file than what was not.
    indexes.sort((a, b) => Number(passes(analysis.status(b))) - Number(passes(analysis.status(a))));
    this.examples = indexes
      .flatMap((index) => analysis.feature(index) ?? [])
      .map((feature) => new Copy(feature, checker));
    for (const { feature, standIn } of this.examples.toReversed()) {
      for (const [field, { name }] of checker.signer.properties.written(feature)) {
        if (field !== standIn) this.names.set(field, name);
      }
    }
  }

  /** Whether its features have `id` members, or there are none to go by. */
  get hasIds(): boolean {
    return this.examples.length === 0 || this.examples.some(({ feature }) => feature.id !== NONE);
  }

  /** Whether it has a field among its features' properties, or there are none to go by. */
  has(field: string): boolean {
    return this.examples.length === 0 || this.names.has(field);
  }

  /** Whether it has a field only as its features' `id` members. */
  hasAsId(field: string): boolean {
    return !this.has(field) && this.examples.some(({ standIn }) => standIn === field);
  }

  /** A field that no example has is named as the others are. */
  nameOf(field: string): string {
    const rename = RENAMINGS.find((each) => [...this.names].every(([theirs, own]) => each(theirs) === own));
    return this.names.get(field) ?? rename?.(field) ?? field;
  }

  /** A value as JSON text that has the same hash. `mayRetype` is for a source that counts numbers as their text. */
  spell({ hashed, written }: Field, valueIn: (copy: Copy) => Field | undefined, mayRetype: boolean): string {
    const values = this.examples.flatMap((copy) => valueIn(copy) ?? []);
    const same = values.find((value) => value.hashed === hashed);
    if (same || values.length === 0) return same?.written ?? written;
    const [{ written: example }] = values;
    const text = textIn(hashed);
    if (/^"\d{4}\/\d\d\/\d\d"$/.test(example) && /^\d{4}-\d\d-\d\d$/.test(text)) return hashed.replaceAll('-', '/');
    if (/^"?[01]"?$/.test(example) && /^(true|false)$/.test(hashed) && /^(true|false)$/.test(values[0].hashed)) {
      return example.replace(/[01]/, hashed === 'true' ? '1' : '0');
    }
    if (!mayRetype || !isText(hashed)) return written;
    if (/^(true|false)$/.test(example) && /^[01]$/.test(text)) return String(text === '1');
    if (/^-?\d/.test(example) && /^-?\d/.test(text) && String(Number(text)) === text) return text;
    return isText(example) && /^-?\d/.test(written) ? hashed : written;
  }

  /** Whether a geometry of one part, such as a `Polygon`, is written as a multi-geometry. Nothing if none shows it. */
  wrapsInMulti(type: string, replaced?: Copy): boolean | undefined {
    const ofType = [...(replaced ? [replaced] : []), ...this.examples].filter(({ outline }) => outline.type === type);
    const single = ofType.find(({ outline }) => outline.parts === 1);
    if (!single) return undefined;
    const { tape, geometry } = single.feature;
    return TYPES.find(tape, tape.member(geometry, 'type')) === `Multi${type}`;
  }
}

function firstIndexes(analysis: Analysis, isWanted: (verdict: Verdict) => boolean): number[] {
  const indexes: number[] = [];
  for (let index = 0; index < analysis.total && indexes.length < MOST_LOOKED_AT; index++) {
    if (isWanted(analysis.verdict(index))) indexes.push(index);
  }
  return indexes;
}
