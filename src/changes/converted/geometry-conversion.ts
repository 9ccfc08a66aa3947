import { formatCount } from '../../base/plain-text';
import { NO_REPROJECTION, type Reprojection } from '../../crs/reprojection';
import type { Point, Transform } from '../../crs/system';
import type { FeatureSource } from '../../registry/source';
import { Outline, type VertexRun } from '../explain/outline';
import { widestGap } from '../explain/widest-gap';
import { DatumOffset, median } from './datum-offset';
import { RoundingGrid } from './rounding';
import { Route } from './route';
import { ALWAYS_ALLOWED, Bound, type ShapeRules, VertexMatch, isInStep } from './vertices';

/** A feature's outline and its original's, and how many of the file's features it stands for. */
export interface OutlinePair {
  old: Outline;
  now: Outline;
  weight: number;
}

// In metres. Rounding coarser than this is allowed only when asked for, and finer than the other is not worth a word.
const COARSEST_ROUNDING = 1;
const FINEST_ROUNDING = 0.0005;
// The share of the features that must show a rounding. The others may have been added or edited since.
const MOST = 0.6;
const VERTICES_LOOKED_AT = 20;

/** What a tool did to the coordinates of a whole file. */
export class GeometryConversion {
  readonly dropsElevation: boolean;
  readonly rounding: RoundingGrid | undefined;
  /** A rounding that the file shows but that is too coarse to allow, and how far it moves a vertex in metres. */
  readonly tooCoarse: { rounding: RoundingGrid; metres: number } | undefined;
  private readonly reprojection: Reprojection;
  private readonly offset: DatumOffset | undefined;
  /** Where the first pair lies, in the source's system and in the file's. */
  private readonly near: { old: Point; now: Point };
  private readonly shapeRules: ShapeRules;

  /** There must be a pair. `keepsElevation` is for a file known to have some. */
  constructor(
    readonly route: Route,
    pairs: OutlinePair[],
    private readonly source: FeatureSource,
    /** In metres. */
    readonly tolerance: number,
    keepsElevation: boolean,
  ) {
    const isFlat = !keepsElevation && pairs.every(({ now }) => !now.hasElevation);
    this.dropsElevation = !source.rules.ignoreZ && isFlat && pairs.some(({ old }) => old.hasElevation);
    this.shapeRules = { ...source.rules, ignoreZ: source.rules.ignoreZ || this.dropsElevation };
    this.near = { old: pairs[0].old.centre, now: pairs[0].now.centre };

    const [likeliest] = route.reprojections;
    const placed = pairs.map((pair) => ({ ...pair, old: pair.old.transformed(likeliest.forward) }));
    const rounding = this.roundingIn(placed);
    const metres = rounding ? this.boundAt(this.near.now, rounding).metresAt(...this.near.now) : 0;
    if (rounding && metres > Math.max(COARSEST_ROUNDING, tolerance)) this.tooCoarse = { rounding, metres };
    else this.rounding = rounding;

    const fits = route.reprojections.map((reprojection) => {
      const displacements = pairs
        .map(({ old, now }, i) => {
          const [from, to] = [likeliest, reprojection].map(({ forward }) => forward(...old.centre));
          const [x, y] = placed[i].old.centre;
          const at = now.centre;
          return { at, by: route.metresFrom([x + to[0] - from[0], y + to[1] - from[1]], at) };
        })
        .filter(({ by }) => Number.isFinite(by[0] + by[1]));
      return { reprojection, displacements, error: median(displacements.map(({ by }) => Math.hypot(...by))) };
    });
    const best = fits.reduce((a, b) => (b.error < a.error - FINEST_ROUNDING ? b : a));
    const noise = this.boundAt(this.near.now, this.rounding).metresAt(...this.near.now);
    this.reprojection = best.reprojection;
    if (route.changesDatum && best.error > noise / 2) {
      this.offset = DatumOffset.fit(best.displacements, route.datumLimit, noise);
    }
    // An offset that is lost in the rounding would only widen the bound.
    if (this.offset && median(best.displacements.map(({ at }) => Math.hypot(...this.offset!.at(...at)))) < noise / 3) {
      this.offset = undefined;
    }
  }

  get reprojects(): boolean {
    return this.reprojection !== NO_REPROJECTION;
  }

  /** Whether the file's numbers can be set beside the source's as they are. */
  get isPlain(): boolean {
    return !this.reprojects && !this.rounding && !this.dropsElevation;
  }

  /** What is allowed for in every feature, in words. */
  get phrases(): string[] {
    const { rounding, offset, near, route, tolerance } = this;
    const phrases = this.reprojects ? [`reprojected from ${this.source.crs}`] : [];
    const unshifted = route.reprojections.at(-1)!.forward(...near.old);
    const shift = Math.hypot(...route.metresFrom(unshifted, this.toFile(...near.old)));
    if (offset)
      phrases.push(`datum shifted by about ${lengthText(shift)} (fitted to within ${lengthText(offset.slack)})`);
    else if (shift > ALWAYS_ALLOWED) phrases.push(`datum shifted by ${lengthText(shift)}`);
    const within = lengthText(this.boundAt(near.now, rounding, 0).metresAt(...near.now));
    if (rounding) phrases.push(`rounded to ${rounding.words} (within ${within})`);
    if (tolerance > 0) phrases.push(`within the tolerance of ${lengthText(tolerance)}`);
    return phrases;
  }

  /** Equal for two conversions that judge alike. */
  get key(): string {
    const { dropsElevation, rounding, offset, reprojection, route, tolerance } = this;
    return JSON.stringify([
      dropsElevation,
      rounding,
      offset,
      route.reprojections.indexOf(reprojection),
      route.reprojections.length,
      route.to?.key,
      tolerance,
    ]);
  }

  readonly toFile: Transform = (x, y) => this.shifted(this.reprojection.forward(x, y), 1);

  readonly toSource: Transform = (x, y) => this.reprojection.backward(...this.shifted([x, y], -1));

  /** An original's outline in the file's system. */
  place(old: Outline): Outline {
    return this.reprojects ? old.transformed(this.toFile) : old;
  }

  boundOf(outline: Outline): Bound {
    return this.boundAt([outline.x[0], outline.y[0]], this.rounding);
  }

  /** For an original that has been `place`d. */
  agrees(old: Outline, now: Outline): boolean {
    if (old.vertices === 0) return now.vertices === 0;
    const bound = this.boundOf(old);
    if (isInStep(old, now, bound, this.shapeRules)) return true;
    if (old.type === 'Point' && old.vertices === 1) return false;
    const match = this.match(old, now);
    return match.agrees || (this.tolerance > 0 && match.stray.length === 0 && this.isSimplified(old, now, bound));
  }

  match(old: Outline, now: Outline, ignoring: Partial<ShapeRules> = {}): VertexMatch {
    return new VertexMatch(old, now, this.boundOf(old), { ...this.shapeRules, ...ignoring });
  }

  private isSimplified(old: Outline, now: Outline, bound: Bound): boolean {
    if (now.vertices === 0 || old.type !== now.type || now.parts > old.parts) return false;
    const startsAlike = (run: VertexRun): boolean =>
      old.runs.some(({ start }) => bound.holds(old.x[start], old.y[start], now.x[run.start], now.y[run.start]));
    const isTurned =
      !this.shapeRules.ignoreDirection && now.runs.some((run) => run.type === 'LineString' && !startsAlike(run));
    const { from, to, isWidest } = widestGap(old, now, bound.isOnGlobe);
    return !isTurned && isWidest && bound.metresBetween(...from, ...to) <= bound.metresAt(...to);
  }

  private shifted(point: Point, sign: 1 | -1): Point {
    if (!this.offset) return point;
    const [[east, north], scale] = [this.offset.at(point[0], point[1]), this.route.scaleAt(point)];
    return [point[0] + (sign * east) / scale[0], point[1] + (sign * north) / scale[1]];
  }

  private boundAt(point: Point, rounding: RoundingGrid | undefined, slack = this.offset?.slack ?? 0): Bound {
    const radius = Math.max(ALWAYS_ALLOWED, slack + this.tolerance);
    return new Bound(this.route.scaleAt(point), radius, slack, rounding, this.route.to?.isGeographic === true);
  }

  /** The coarsest rounding that most features have, counting only those whose originals do not have it already. */
  private roundingIn(pairs: OutlinePair[]): RoundingGrid | undefined {
    const fits = ({ x, y }: Outline, rounding: RoundingGrid): boolean =>
      x.slice(0, VERTICES_LOOKED_AT).every((east, i) => rounding.fits(east) && rounding.fits(y[i]));
    const isShown = (rounding: RoundingGrid): boolean => {
      const telling = pairs.filter(({ old }) => !fits(old, rounding));
      const rounded = telling.filter(({ now }) => fits(now, rounding));
      return rounded.length > 0 && totalWeight(rounded) >= MOST * totalWeight(telling);
    };
    const metresPerUnit = this.route.scaleAt(this.near.now)[1];
    const finest = Math.floor(Math.log10(metresPerUnit / FINEST_ROUNDING));
    const decimals = Array.from({ length: finest + 1 }, (_, count) => count).find((count) =>
      isShown(new RoundingGrid(count)),
    );
    // Written to significant digits, the larger ordinate has fewer decimals than the other.
    const largest = Math.max(...this.near.now.map(Math.abs), 1);
    const places = Math.floor(Math.log10(largest)) + 1;
    const mostDecimals = decimals ?? finest + places;
    for (let fewer = Math.max(mostDecimals - places, 0); fewer < Math.min(mostDecimals, finest + 1); fewer++) {
      const byDigits = new RoundingGrid(mostDecimals, places + fewer);
      if (pairs.length >= FEWEST_FOR_DIGITS && isShown(byDigits)) return byDigits;
    }
    return decimals === undefined ? undefined : new RoundingGrid(decimals);
  }
}

// With fewer pairs, a last digit of zero in each is too likely by chance.
const FEWEST_FOR_DIGITS = 3;

export function totalWeight(pairs: { weight: number }[]): number {
  return pairs.reduce((sum, { weight }) => sum + weight, 0);
}

/** To a digit or two, and never under the truth. */
export function lengthText(metres: number): string {
  const roundedUp = (number: number): number => Math.ceil(number - 1e-6);
  if (metres < 0.995) return `${Math.max(roundedUp(metres * 100), 1)} cm`;
  return `${metres < 10 ? roundedUp(metres * 10) / 10 : formatCount(roundedUp(metres))} m`;
}
