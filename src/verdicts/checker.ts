import { causeOf } from '../features/cause';
import type { FeatureReader } from '../features/feature-reader';
import { EntryIndex, NO_ENTRY } from '../registry/entry-index';
import type { FeatureSource } from '../registry/source';
import { type Feature, InvalidFeature, problemOf } from '../signature/feature';
import { GeometryHasher, NO_GEOMETRY } from '../signature/geometry';
import { Members } from '../signature/members';
import { NO_PROPERTIES, PropertiesHasher } from '../signature/properties';
import { DEFAULT_RULES, type Rules } from '../signature/rules';
import { type HashedFeature, Signer } from '../signature/signer';
import { isWorse } from './status';
import { NO_SOURCE, type Verdict, verdictOf } from './verdict';

export interface CheckerOptions {
  /** The features come from a format with no types, so cells are read as each source's types. */
  isUntyped?: boolean;
  /** Keep each source's match or, where none matches, each one's pairing. Finding missing entries needs that. */
  pairsWithAll?: boolean;
}

/** Gives verdicts against any number of sources. Sources that hash alike share the work. */
export class Checker {
  readonly bySource: SourceChecker[];
  /** Signs what is in no source. */
  private readonly plainSigner: Signer;

  constructor(
    /** In name order, which breaks ties. */
    readonly sources: FeatureSource[],
    readonly options: CheckerOptions = {},
  ) {
    const members = new Members();
    const geometryHashers = new Map<string, GeometryHasher>();
    const propertiesHashers = new Map<string, PropertiesHasher>();
    const geometryHasher = (rules: Rules): GeometryHasher => {
      const key = [rules.precision, rules.alsoAt, rules.ignoreZ, rules.ignoreDirection];
      return shared(geometryHashers, key, () => new GeometryHasher(rules));
    };
    this.bySource = sources.map((source, order) => {
      const { rules, fields, ignored } = source;
      const cellTypes = options.isUntyped ? source.types : undefined;
      const key = [fields, ignored, cellTypes, rules.trim, rules.coerce, rules.idField];
      const make = (): PropertiesHasher => new PropertiesHasher(rules, { schema: source, cellTypes, members });
      return new SourceChecker(source, order, new Signer(geometryHasher(rules), shared(propertiesHashers, key, make)));
    });
    this.plainSigner = new Signer(geometryHasher(DEFAULT_RULES), new PropertiesHasher(DEFAULT_RULES, { members }));
  }

  check(feature: Feature, reader?: FeatureReader): Verdict {
    try {
      if (feature.problem) throw new InvalidFeature(feature.problem);
      if (this.sources.length === 0) this.plainSigner.signature(feature);
      return this.bestMatch(feature) ?? this.bestPairing(feature) ?? verdictOf('unknown');
    } catch (error) {
      return { ...verdictOf('invalid'), detail: { cause: causeOf(feature, problemOf(error), reader) } };
    }
  }

  /** A feature's signature under the rules of its verdict's source or, with none, the default rules. */
  signature(feature: Feature, { source }: Verdict): HashedFeature | undefined {
    try {
      if (source !== NO_SOURCE) return this.bySource[source].signer.signature(feature);
      const signature = this.plainSigner.signature(feature);
      for (const { signer } of this.bySource) {
        const id = signer.properties.id(feature);
        if (id !== null) return { ...signature, id };
      }
      return signature;
    } catch (error) {
      if (error instanceof InvalidFeature) return undefined;
      throw error;
    }
  }

  private bestMatch(feature: Feature): Verdict | undefined {
    const { bySource } = this;
    let best: Verdict | undefined;
    for (let i = 0; i < bySource.length && (!best || this.options.pairsWithAll); i++) {
      const verdict = bySource.length === 1 || bySource[i].mayMatch(feature) ? bySource[i].match(feature) : undefined;
      if (verdict) best = this.better(best, verdict);
    }
    const forgiven = best && bySource[best.source].signer.properties.forgiven(feature);
    if (best && forgiven) best.detail = { ...best.detail, forgiven };
    return best;
  }

  private bestPairing(feature: Feature): Verdict | undefined {
    let best: Verdict | undefined;
    for (const checker of this.bySource) {
      const verdict = checker.pair(feature);
      if (verdict) best = this.better(best, verdict);
    }
    return best;
  }

  private better(earlier: Verdict | undefined, later: Verdict): Verdict {
    if (!earlier) return later;
    const [winner, loser] = isWorse(earlier.status, later.status) ? [later, earlier] : [earlier, later];
    if (this.options.pairsWithAll) {
      const { status, source, entry, slot } = loser;
      winner.detail = { others: [...(earlier.detail?.others ?? []), { status, source, entry, slot }] };
    }
    return winner;
  }
}

function shared<T>(made: Map<string, T>, key: unknown, make: () => T): T {
  const text = JSON.stringify(key);
  if (!made.has(text)) made.set(text, make());
  return made.get(text)!;
}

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
    if (byGeometry !== NO_ENTRY && byProperties !== NO_ENTRY) {
      return verdictOf('mixed', order, byProperties, byGeometry);
    }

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
