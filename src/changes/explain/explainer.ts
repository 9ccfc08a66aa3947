import { isNamingField } from '../../features/label';
import { EntryIndex, NO_ENTRY } from '../../registry/entry-index';
import type { FeatureSource } from '../../registry/source';
import type { Feature } from '../../signature/feature';
import type { Reviser } from '../../verdicts/analysis';
import type { Checker } from '../../verdicts/checker';
import type { Status } from '../../verdicts/status';
import type { Pairing } from '../../verdicts/verdict';
import { Conversion } from '../converted/conversion';
import { Conversions } from '../converted/conversions';
import { Copy } from '../converted/copy';
import { Neighbours } from '../originals/neighbours';
import { type Fields, type Original, fieldsOf } from '../originals/original';
import type { Originals } from '../originals/originals';
import { FileTerms } from '../restore/file-terms';
import type { Part, Repair } from '../restore/restore';
import { describeDifference, fieldDifferences } from './difference';
import type { Difference, GeometryDifference } from './difference-types';
import { GeometryComparer } from './geometry-comparer';
import { outlineOf } from './outline';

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
  /** What has revised its verdicts, if anything has. */
  readonly reviser?: Reviser;
  /** Where the features can be read again. */
  readonly total?: number;
  feature?(index: number): Feature | undefined;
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
    const geometryOwner = pairing.status === 'mixed' ? originals.get(bySlot) : undefined;
    if (!geometryOwner) {
      return { original, differences: this.differences(feature, pairing.source, original, pairing.status) };
    }
    // A category set to another feature's is an edit of that value. Only what has another's name has moved.
    const edits = this.differences(feature, pairing.source, geometryOwner);
    const identifies = (field: string): boolean => isNamingField(field) || field === original.source.rules.idField;
    if (!edits.some((edit) => edit.kind === 'field' && identifies(edit.field))) {
      return { original, geometryOwner, differences: edits };
    }
    const moves = this.differences(feature, pairing.source, original);
    return { original, geometryOwner, differences: [{ kind: 'geometry-of', label: geometryOwner.label }, ...moves] };
  }

  /** Of the entries that have a feature's geometry, the one that is most like it, or `NO_ENTRY` if all are taken. */
  async closestEntry(
    feature: Feature,
    { source, slot }: Pairing,
    isTaken?: (entry: number) => boolean,
  ): Promise<number> {
    const originals = await this.originalsOf(this.checked.checker.sources[source]);
    const [first, second] = EntryIndex.of(originals.source.entries).entriesSharing(slot);
    if (second === undefined) return isTaken?.(first) ? NO_ENTRY : first;
    const bySlot = neighbourhoods.get(originals) ?? new Map<number, Promise<Neighbours>>();
    neighbourhoods.set(originals, bySlot);
    if (!bySlot.has(slot)) bySlot.set(slot, Neighbours.at(slot, originals));
    const neighbours = await bySlot.get(slot)!;
    return neighbours.closestTo(this.fieldsOf(feature, source), isTaken);
  }

  /** A `status` that was given against this original spares hashing the half that it says is the same. */
  differences(feature: Feature, source: number, original: Original, status?: Status): Difference[] {
    const checker = this.checked.checker.bySource[source];
    const inGeometry = (): GeometryDifference[] => {
      const comparer = (this.comparers[source] ??= new GeometryComparer(original.source, original.crsDefinition));
      return comparer.differences(original.feature, feature, this.checked.crs);
    };
    const conversion = this.conversionOf(original.source);
    if (conversion) return conversion.differences(new Copy(feature, checker), original, inGeometry);
    const hasGeometry =
      status !== 'geometry-changed' &&
      (status === 'properties-changed' || checker.hasGeometryOf(feature, original.entry));
    const differences: Difference[] = hasGeometry ? [] : inGeometry();
    if (status === 'geometry-changed') return differences;
    return differences.concat(fieldDifferences(original.fields, this.fieldsOf(feature, source)));
  }

  /** What the source's features went through on their way into this file, once that has been learned. */
  conversionOf(source: FeatureSource): Conversion | undefined {
    return Conversions.of(this.checked)?.from(this.checked.checker.sources.indexOf(source));
  }

  /** What to change in a feature to make it its original again. Throws an `InputError` if that cannot be written. */
  repairOf(feature: Feature, original: Original, part: Part = 'both'): Repair {
    return this.termsOf(original.source).repairOf(feature, original, part);
  }

  /** An original as the text of a Feature in the file's system, names and spellings. Throws as `repairOf` does. */
  inFileTerms(original: Original): string {
    // A feature's numbers tell the file's system where no label does.
    const neighbour = this.checked.total ? this.checked.feature?.(0) : undefined;
    return this.termsOf(original.source).featureText(original, neighbour && outlineOf(neighbour));
  }

  /** An original and a feature as texts for a diff, which differ only where the two really do. */
  sideBySide(original: Original, feature: Feature): [original: string, changed: string] {
    return this.termsOf(original.source).sideBySide(original, feature);
  }

  private termsOf(source: FeatureSource): FileTerms {
    const { checker, crs } = this.checked;
    return new FileTerms(checker.bySource[checker.sources.indexOf(source)], crs, this.conversionOf(source));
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
