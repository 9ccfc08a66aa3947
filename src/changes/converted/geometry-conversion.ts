import { formatCount } from '../../base/plain-text';
import { NO_REPROJECTION, type Reprojection } from '../../crs/reprojection';
import type { Point, Transform } from '../../crs/system';
import type { FeatureSource } from '../../registry/source';
import type { GeometryRecord } from '../../registry/track-record';
import type { Gauge } from '../explain/geometry-differences';
import type { Outline, VertexRun } from '../explain/outline';
import { widestGap } from '../explain/widest-gap';
import type { OutlinePair } from './copy';
import { DatumOffset, type Displacement, median } from './datum-offset';
import { type RoundingGrid, roundingIn } from './rounding';
import type { Route } from './route';
import { ALWAYS_ALLOWED, Bound, type ShapeRules, VertexMatch, isInStep } from './vertices';

/** How well one way of reprojecting fits the pairs. */
interface Fit {
  reprojection: Reprojection;
  displacements: Displacement[];
  within: number;
  /** The median, in metres. */
  error: number;
}

// In metres. Rounding coarser than this is allowed only when asked for, and finer than the other is not worth a word.
const COARSEST_ROUNDING = 1;
const FINEST_ROUNDING = 0.0005;

/** What a tool did to the coordinates of a whole file. */
export class GeometryConversion {
  readonly dropsElevation: boolean;
  readonly rounding: RoundingGrid | undefined;
  /** A rounding that the file shows but that is too coarse to allow, and how far it moves a vertex in metres. */
  readonly tooCoarse: { rounding: RoundingGrid; metres: number } | undefined;
  /** In metres: the farthest that the rounding may have moved a vertex. */
  private readonly roundingReach: number;
  private readonly reprojection: Reprojection;
  private readonly offset: DatumOffset | undefined;
  /** Where the first pair lies, in the source's system and in the file's. */
  private readonly near: { old: Point; now: Point };
  private readonly shapeRules: ShapeRules;

  /** Just what a record allows. It throws an `InputError` for a datum shift that the two systems do not have. */
  static recorded(
    route: Route,
    record: GeometryRecord,
    pairs: OutlinePair[],
    source: FeatureSource,
  ): GeometryConversion {
    return new GeometryConversion(route, pairs, source, record.tolerance ?? 0, !record.dropsElevation);
  }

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
    const rounding = roundingIn(placed, route.scaleAt(this.near.now)[1] / FINEST_ROUNDING);
    const reaches = pairs.map(({ now: { x, y } }) =>
      new Bound(route.scaleAt([x[0], y[0]]), 0, 0, rounding, false).metresAt(x[0], y[0]),
    );
    const metres = Math.max(...reaches);
    this.roundingReach = metres;
    if (rounding && metres > Math.max(COARSEST_ROUNDING, tolerance)) this.tooCoarse = { rounding, metres };
    else this.rounding = rounding;

    const best = this.bestFit(pairs, placed);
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
    const { crs } = this.source;
    const phrases = this.reprojects
      ? [`reprojected from ${/^un(known|named)$/i.test(crs) ? 'a system of its own' : crs}`]
      : [];
    const unshifted = route.reprojections.at(-1)!.forward(...near.old);
    const shift = Math.hypot(...route.metresFrom(unshifted, this.toFile(...near.old)));
    if (offset) {
      phrases.push(`datum shifted by about ${lengthText(shift)} (fitted to within ${lengthText(offset.slack)})`);
    } else if (shift > ALWAYS_ALLOWED) phrases.push(`datum shifted by ${lengthText(shift)}`);
    if (rounding) phrases.push(`rounded to ${rounding.words} (within ${lengthText(this.roundingReach)})`);
    if (tolerance > 0) phrases.push(`within the tolerance of ${lengthText(tolerance)}`);
    return phrases;
  }

  /** What `recorded` needs to judge as this does. */
  get record(): GeometryRecord {
    return { within: 0.01 };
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

  /** An original's outline in the file's system. Where regions meet, each vertex goes the way that its copy went. */
  place(old: Outline, now: Outline | undefined): Outline {
    if (!this.reprojects) return old;
    const placed = old.transformed(this.toFile);
    if (!now?.vertices || !old.vertices || !this.route.changesDatum || this.offset) return placed;
    const bound = this.boundOf(placed);
    if (isInStep(placed, now, bound, this.shapeRules)) return placed;
    const tried = new Set<Reprojection>();
    let isFound = this.foundIn(placed, now);
    for (let i = 0; i < old.vertices; i++) {
      for (const way of isFound[i] ? [] : this.route.regionalWaysAt([old.x[i], old.y[i]])) {
        if (tried.has(way)) continue;
        tried.add(way);
        const other = old.transformed(way.forward);
        isFound = this.foundIn(other, now).map((isThere, j) => {
          if (isThere && !isFound[j]) [placed.x[j], placed.y[j]] = [other.x[j], other.y[j]];
          return isThere || isFound[j];
        });
      }
    }
    return placed;
  }

  /** In metres: how far from a point of the source `toSource` may leave a copy of it. */
  reachAt(point: Point, copy: Outline): number {
    const end = this.toFile(...point);
    const gaps = this.route
      .regionalWaysAt(point)
      .map(({ forward }) => Math.hypot(...this.route.metresFrom(end, forward(...point))));
    return this.boundOf(copy).metresAt(copy.x[0], copy.y[0]) + Math.max(0, ...gaps);
  }

  gaugeOf(placed: Outline): Gauge {
    return {
      system: this.route.to,
      bound: this.boundOf(placed),
      rules: this.shapeRules,
      isComparable: true,
      knowsRounding: true,
    };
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

  /** For each vertex of a placed original, whether the copy has it. */
  private foundIn(placed: Outline, now: Outline): boolean[] {
    const isFound = placed.x.map(() => false);
    for (const vertex of this.match(placed, now, { ignoreZ: true }).partners.flat()) isFound[vertex] = true;
    return isFound;
  }

  /** The way that puts the most pairs within the bound or, of those, nearest. `placed` went the likeliest way. */
  private bestFit(pairs: OutlinePair[], placed: OutlinePair[]): Fit {
    const { route } = this;
    const centres = pairs.map(({ old, now }, i) => ({
      old: old.centre,
      now: now.centre,
      placed: placed[i].old.centre,
      likeliest: route.reprojections[0].forward(...old.centre),
    }));
    const fits = route.reprojections.map((reprojection): Fit => {
      const displacements = centres
        .map(({ old, now, placed: [x, y], likeliest }) => {
          const end = reprojection.forward(...old);
          return { at: now, by: route.metresFrom([x + end[0] - likeliest[0], y + end[1] - likeliest[1]], now) };
        })
        .filter(({ by }) => Number.isFinite(by[0] + by[1]));
      const isWithin = ({ at, by }: Displacement): boolean =>
        route
          .scaleAt(at)
          .every(
            (metres, axis) =>
              Math.abs(by[axis]) <= Math.max(ALWAYS_ALLOWED, (this.rounding?.reachAt(at[axis]) ?? 0) * metres),
          );
      const error = median(displacements.map(({ by }) => Math.hypot(...by)));
      return { reprojection, displacements, within: displacements.filter(isWithin).length, error };
    });
    const hasMajority = fits.some(({ within }) => within > pairs.length / 2);
    const isBetter = (a: Fit, b: Fit): boolean =>
      hasMajority && a.within !== b.within ? a.within > b.within : a.error < b.error - FINEST_ROUNDING;
    return fits.reduce((best, fit) => (isBetter(fit, best) ? fit : best));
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

  private boundAt(point: Point, rounding: RoundingGrid | undefined): Bound {
    const slack = this.offset?.slack ?? 0;
    const radius = Math.max(ALWAYS_ALLOWED, slack + this.tolerance);
    return new Bound(this.route.scaleAt(point), radius, slack, rounding, this.route.to?.isGeographic === true);
  }
}

/** To a digit or two, and never under the truth. */
export function lengthText(metres: number): string {
  const roundedUp = (number: number): number => Math.ceil(number - 1e-6);
  if (metres < 0.995) return `${Math.max(roundedUp(metres * 100), 1)} cm`;
  return `${metres < 10 ? roundedUp(metres * 10) / 10 : formatCount(roundedUp(metres))} m`;
}
