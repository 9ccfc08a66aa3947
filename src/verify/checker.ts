import { causeOf } from '../formats/geojson/cause';
import type { FeatureReader } from '../formats/geojson/feature-reader';
import type { FeatureSource } from '../registry/source';
import { type Feature, InvalidFeature, problemOf } from '../signature/feature';
import { GeometryHasher } from '../signature/geometry';
import { Members } from '../signature/members';
import { PropertiesHasher } from '../signature/properties';
import { DEFAULT_RULES, type Rules } from '../signature/rules';
import { type Signature, Signer } from '../signature/signer';
import { SourceChecker } from './source-checker';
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
  signature(feature: Feature, { source }: Verdict): Signature | undefined {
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
