import { type Digest, sha256Digest } from '../json/digest';
import { NONE } from '../json/tape';
import type { Feature } from './feature';
import { GeometryWriter } from './geometry-writer';
import type { Rules } from './rules';

export const NO_GEOMETRY = sha256Digest('null');

export type GeometryRules = Pick<Rules, 'precision' | 'alsoAt' | 'ignoreZ' | 'ignoreDirection'>;

/** Geometry hashes under one set of rules. It remembers the last feature, so sources with equal rules share one. */
export class GeometryHasher {
  private readonly writer: GeometryWriter;
  /** Every count of decimals that an entry has a hash for. */
  private readonly precisions: number[];
  private feature: Feature | undefined;
  private lastHash = NO_GEOMETRY;
  private lastUnrounded: Digest | undefined;
  private sample = NONE;
  private mostDecimals = 0;
  private roundingsDiffer = false;

  constructor(private readonly rules: GeometryRules) {
    this.writer = new GeometryWriter(rules);
    this.precisions = rules.precision === 'exact' ? [] : [...new Set([rules.precision, ...rules.alsoAt])];
  }

  text({ tape, geometry }: Feature): string {
    return this.writer.write(tape, geometry, this.rules.precision).toString();
  }

  /** Throws `InvalidFeature`. */
  hash(feature: Feature): Digest {
    if (feature !== this.feature) {
      const { writer } = this;
      this.lastHash = writer.write(feature.tape, feature.geometry, this.rules.precision).digest();
      this.feature = feature;
      this.lastUnrounded = undefined;
      this.sample = writer.sample;
      this.mostDecimals = writer.ordinates.mostDecimals;
      this.roundingsDiffer = writer.ordinates.roundingsDiffer;
    }
    return this.lastHash;
  }

  /** The hash with no rounding, where that could equal an alternate. Elsewhere, to save the work, `hash`. */
  unroundedHash(feature: Feature): Digest {
    const hash = this.hash(feature);
    const { precision } = this.rules;
    if (precision === 'exact' || this.mostDecimals <= precision || hash === NO_GEOMETRY) return hash;
    return (this.lastUnrounded ??= this.isFinerThanAlternates(feature)
      ? hash
      : this.writer.write(feature.tape, feature.geometry, 'exact').digest());
  }

  /** The other hashes that the copies written by common tools would have, sorted. */
  alternates(feature: Feature): Digest[] {
    const hash = this.hash(feature);
    const { writer, precisions } = this;
    if (precisions.every((precision) => this.mostDecimals <= precision)) return [];
    const { tape, geometry } = feature;
    const hashes: Digest[] = [];
    for (const precision of precisions) {
      const isMain = precision === this.rules.precision;
      if (!isMain) hashes.push(writer.write(tape, geometry, precision).digest());
      if (!(isMain ? this.roundingsDiffer : writer.ordinates.roundingsDiffer)) continue;
      hashes.push(writer.write(tape, geometry, precision, 'up').digest());
      hashes.push(writer.write(tape, geometry, precision, 'away').digest());
    }
    return hashes.sort().filter((other, i) => other !== hash && (i === 0 || other !== hashes[i - 1]));
  }

  private isFinerThanAlternates({ tape }: Feature): boolean {
    const scaled = Math.abs(tape.number(this.sample)) * 10 ** Math.max(...this.precisions);
    // Below 1e13 the product is good to a hundredth, so a larger fraction is truly there.
    return scaled < 1e13 && Math.abs(scaled - Math.round(scaled)) > 0.01;
  }
}
