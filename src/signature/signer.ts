import { type Digest, toHex } from '../json/digest';
import { type Feature, InvalidFeature } from './feature';
import { GeometryHasher, NO_GEOMETRY } from './geometry';
import { NO_PROPERTIES, PropertiesHasher, type PropertiesOptions } from './properties';
import type { Rules } from './rules';

/** What identifies a feature, whichever tools it has been through. */
export interface HashedFeature<Hash = Digest> {
  /** The value of the id field or, failing that, the feature's `id` member. It is in neither hash. */
  id: string | null;
  geometry: Hash;
  properties: Hash;
}

/** One feature in a source. Here `id` is only ever the id field's. */
export interface Entry extends HashedFeature {
  /** The geometry hashes of rounded copies. */
  alternates: Digest[];
}

export function inHex({ id, geometry, properties }: HashedFeature): HashedFeature<string> {
  return { id, geometry: toHex(geometry), properties: toHex(properties) };
}

/** Signs features under one set of rules. Its methods throw `InvalidFeature`. */
export class Signer {
  constructor(
    readonly geometry: GeometryHasher,
    readonly properties: PropertiesHasher,
  ) {}

  static for(rules: Rules, options?: PropertiesOptions): Signer {
    return new Signer(new GeometryHasher(rules), new PropertiesHasher(rules, options));
  }

  signature(feature: Feature): HashedFeature {
    if (feature.problem) throw new InvalidFeature(feature.problem);
    const geometry = this.geometry.hash(feature);
    const properties = this.properties.hash(feature);
    return { id: this.properties.id(feature) ?? this.properties.idMember(feature), geometry, properties };
  }

  /** Nothing for a feature with neither geometry nor properties, which would match every other such feature. */
  entry(feature: Feature): Entry | undefined {
    const { geometry, properties } = this.signature(feature);
    if (geometry === NO_GEOMETRY && properties === NO_PROPERTIES) return undefined;
    return { id: this.properties.id(feature), geometry, properties, alternates: this.geometry.alternates(feature) };
  }
}
