import { NO_ENTRY } from '../../registry/entry-index';
import type { FeatureSource } from '../../registry/source';
import type { Feature } from '../../signature/feature';
import type { Checker } from '../../verdicts/checker';
import type { Pairing } from '../../verdicts/verdict';
import { Neighbours } from '../originals/neighbours';
import { type Fields, type Original, fieldsOf } from '../originals/original';
import type { Originals } from '../originals/originals';
import { type Difference, describeDifference, fieldDifferences } from './difference';
import { GeometryComparer } from './geometry-comparer';

export type OriginalsOf = (source: FeatureSource) => Promise<Originals>;

/** How a changed feature differs from the authority's, or why that cannot be told. */
export interface Explanation {
  original: Original | undefined;
  /** For a `mixed` feature, whose `original` is the one with its properties: the one with its geometry. */
  geometryOwner?: Original;
  differences: Difference[];
  whyUnavailable?: string;
}

/** The features to be explained: how they were checked, and their coordinate system. */
export interface Checked {
  readonly checker: Checker;
  readonly crs: string;
}

const neighbourhoods = new WeakMap<Originals, Map<number, Promise<Neighbours>>>();

/** Explains the changed features of one file. It asks for a source's originals only when one of them is needed. */
export class Explainer {
  private readonly comparers: (GeometryComparer | undefined)[] = [];

  constructor(
    readonly checked: Checked,
    readonly originalsOf: OriginalsOf,
  ) {}

  /** For a feature whose status `isChanged`. */
  async explain(feature: Feature, pairing: Pairing): Promise<Explanation> {
    const originals = await this.originalsOf(this.checked.checker.sources[pairing.source]);
    const bySlot = pairing.slot === NO_ENTRY ? NO_ENTRY : await this.closestEntry(feature, pairing);
    const original = originals.get(pairing.entry === NO_ENTRY ? bySlot : pairing.entry);
    if (!original) return { original, differences: [], whyUnavailable: originals.whyUnavailable };
    const differences = this.differences(feature, pairing.source, original);
    const geometryOwner = pairing.status === 'mixed' ? originals.get(bySlot) : undefined;
    if (geometryOwner) differences.unshift({ kind: 'geometry-of', label: geometryOwner.label });
    return { original, geometryOwner, differences };
  }

  /** Of the entries that have a feature's geometry, the one that is most like it, or `NO_ENTRY` if all are taken. */
  async closestEntry(
    feature: Feature,
    { source, slot }: Pairing,
    isTaken?: (entry: number) => boolean,
  ): Promise<number> {
    const originals = await this.originalsOf(this.checked.checker.sources[source]);
    const bySlot = neighbourhoods.get(originals) ?? new Map<number, Promise<Neighbours>>();
    neighbourhoods.set(originals, bySlot);
    if (!bySlot.has(slot)) bySlot.set(slot, Neighbours.at(slot, originals));
    const neighbours = await bySlot.get(slot)!;
    if (neighbours.count > 1) return neighbours.closestTo(this.fieldsOf(feature, source), isTaken);
    bySlot.delete(slot);
    return neighbours.closestTo(new Map(), isTaken);
  }

  differences(feature: Feature, source: number, original: Original): Difference[] {
    const { checker, crs } = this.checked;
    const differences: Difference[] = [];
    if (!checker.bySource[source].hasGeometryOf(feature, original.entry)) {
      const comparer = (this.comparers[source] ??= new GeometryComparer(original.source));
      differences.push(...comparer.differences(original.feature, feature, crs));
    }
    if (checker.bySource[source].hasPropertiesOf(feature, original.entry)) return differences;
    return differences.concat(fieldDifferences(original.fields, this.fieldsOf(feature, source)));
  }

  fieldsOf(feature: Feature, source: number): Fields {
    return fieldsOf(feature, this.checked.checker.bySource[source].signer.properties);
  }
}

/** A line for each of the first differences. They hold text from the data: show them as text. */
export function describeDifferences(differences: Difference[], most = 8): string[] {
  const shown = differences.length > most ? differences.slice(0, most - 1) : differences;
  const lines = shown.map(describeDifference);
  return shown === differences ? lines : [...lines, `and ${differences.length - shown.length} more`];
}
