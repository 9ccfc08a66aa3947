import { EntryIndex, NO_ENTRY } from '../registry/entry-index';
import type { FeatureSource } from '../registry/source';
import type { Feature } from '../signature/feature';
import { NO_GEOMETRY } from '../signature/geometry';
import { NO_PROPERTIES } from '../signature/properties';
import type { Signer } from '../signature/signer';
import { type Verdict, verdictOf } from './verdict';

/** The table of verdicts in the specification, for one source. Its methods throw `InvalidFeature`. */
export class SourceChecker {
  private readonly index: EntryIndex;

  constructor(
    private readonly source: FeatureSource,
    /** Where the source stands among those being checked. */
    private readonly order: number,
    readonly signer: Signer,
  ) {
    this.index = EntryIndex.of(source.entries);
  }

  /** A quick no for most sources among many, which spares hashing the properties their way. */
  mayMatch(feature: Feature): boolean {
    return this.geometrySlot(feature) !== NO_ENTRY;
  }

  match(feature: Feature): Verdict | undefined {
    const { index, signer } = this;
    const geometry = signer.geometry.hash(feature);
    const properties = signer.properties.hash(feature);
    let slot = index.slotWithSignature(geometry, properties);
    if (slot === NO_ENTRY) slot = index.slotWithSignature(signer.geometry.unroundedHash(feature), properties);
    if (slot === NO_ENTRY) return undefined;

    const verdict = verdictOf('match', this.order, this.withOwnId(feature, index.owner(slot)));
    verdict.isRounded = index.isAlternate(slot);
    return verdict;
  }

  /** The verdict on a feature that does not match. Nothing stands for `unknown`. */
  pair(feature: Feature): Verdict | undefined {
    const { index, signer, order } = this;
    const properties = signer.properties.hash(feature);
    const byGeometry = signer.geometry.hash(feature) === NO_GEOMETRY ? NO_ENTRY : this.geometrySlot(feature);
    const byProperties = properties === NO_PROPERTIES ? NO_ENTRY : index.entryKnownBy(properties);
    if (byGeometry !== NO_ENTRY && byProperties !== NO_ENTRY)
      return verdictOf('mixed', order, byProperties, byGeometry);

    const byId = index.onlyEntryWithId(signer.properties.id(feature));
    if (byId !== NO_ENTRY) {
      if (this.hasGeometryOf(feature, byId)) return verdictOf('properties-changed', order, byId);
      return verdictOf(index.hasProperties(byId, properties) ? 'geometry-changed' : 'both-changed', order, byId);
    }
    if (byGeometry !== NO_ENTRY) return verdictOf('properties-changed', order, NO_ENTRY, byGeometry);
    return byProperties === NO_ENTRY ? undefined : verdictOf('geometry-changed', order, byProperties);
  }

  hasGeometryOf(feature: Feature, entry: number): boolean {
    const { geometry } = this.signer;
    return (
      this.index.hasGeometry(entry, geometry.hash(feature)) ||
      this.index.hasGeometry(entry, geometry.unroundedHash(feature))
    );
  }

  hasPropertiesOf(feature: Feature, entry: number): boolean {
    return this.index.hasProperties(entry, this.signer.properties.hash(feature));
  }

  private geometrySlot(feature: Feature): number {
    const { geometry } = this.signer;
    const slot = this.index.slotWithGeometry(geometry.hash(feature));
    if (slot !== NO_ENTRY) return slot;
    const unrounded = geometry.unroundedHash(feature);
    return unrounded === geometry.hash(feature) ? NO_ENTRY : this.index.slotWithGeometry(unrounded);
  }

  /** Entries can differ only in an id that is in neither hash. Of those, a feature matches the one with its own. */
  private withOwnId(feature: Feature, entry: number): number {
    const id = this.signer.properties.id(feature);
    if (id === null || id === this.source.entries.id(entry)) return entry;
    const own = this.index.onlyEntryWithId(id);
    return own !== NO_ENTRY && this.hasGeometryOf(feature, own) && this.hasPropertiesOf(feature, own) ? own : entry;
  }
}
