import { NO_DATUM_SHIFT, NO_REPROJECTION, type Reprojection } from '../../crs/reprojection';
import type { Point, Transform } from '../../crs/system';
import type { FeatureSource } from '../../registry/source';
import type { GeometryRecord } from '../../registry/track-record';
import type { Gauge } from '../explain/geometry-differences';
import type { Outline, VertexRun } from '../explain/outline';
import { widestGap } from '../explain/widest-gap';
import type { OutlinePair } from './copy';
import { offsetAt } from './datum-offset';
import { type CoarseRounding, learnGeometry } from './geometry-learning';
import { lengthText } from './lengths';
import { placeByRegion } from './regional-shifts';
import { RoundingGrid } from './rounding';
import type { Route } from './route';
import { ALWAYS_ALLOWED, Bound, type ShapeRules, VertexMatch, isInStep } from './vertices';

// As good as no limit, for a record that gives significant digits alone.
const ANY_DECIMALS = 20;

/** What a tool did to the coordinates of a whole file. It judges by its record alone, whether that was learned or kept. */
export class GeometryConversion {
  readonly record: GeometryRecord & { within: number };
  readonly dropsElevation: boolean;
  readonly rounding: RoundingGrid | undefined;
  /** In metres. */
  readonly tolerance: number;
  readonly reprojection: Reprojection;
  private readonly shapeRules: ShapeRules;

  /** There must be a pair. `tolerance` is in metres, and `keepsElevation` is for a file known to have some. */
  static learned(
    route: Route,
    pairs: OutlinePair[],
    source: FeatureSource,
    tolerance: number,
    keepsElevation: boolean,
  ): GeometryConversion {
    const { record, tooCoarse } = learnGeometry(route, pairs, tolerance);
    const isFlat = !keepsElevation && pairs.every(({ now }) => !now.hasElevation);
    const dropsElevation = !source.rules.ignoreZ && isFlat && pairs.some(({ old }) => old.hasElevation);
    return new GeometryConversion(route, { ...record, dropsElevation }, source, tooCoarse);
  }

  /** Just what a record allows. It throws an `InputError` for a datum shift that the two systems do not have. */
  static recorded(route: Route, record: GeometryRecord, source: FeatureSource): GeometryConversion {
    return new GeometryConversion(route, record, source);
  }

  private constructor(
    readonly route: Route,
    record: GeometryRecord,
    private readonly source: FeatureSource,
    /** A rounding that the file shows but that is too coarse to allow. */
    readonly tooCoarse?: CoarseRounding,
  ) {
    const {
      datumShift,
      shiftsByRegion,
      fittedOffset,
      decimals,
      digits,
      tolerance = 0,
      dropsElevation = false,
    } = record;
    this.reprojection = route.reprojectionBy(datumShift);
    this.rounding = (decimals ?? digits) === undefined ? undefined : new RoundingGrid(decimals ?? ANY_DECIMALS, digits);
    this.tolerance = tolerance;
    this.dropsElevation = dropsElevation;
    this.shapeRules = { ...source.rules, ignoreZ: source.rules.ignoreZ || dropsElevation };
    const near = this.reprojection.forward(...route.near);
    this.record = {
      ...(route.changesDatum && { datumShift: this.reprojection.datumShift }),
      ...(route.changesDatum && shiftsByRegion && { shiftsByRegion }),
      ...(route.changesDatum && fittedOffset && { fittedOffset }),
      within: record.within ?? route.boundAt(near, this.rounding).metresAt(...near),
      ...(decimals !== undefined && { decimals }),
      ...(digits !== undefined && { digits }),
      ...(tolerance > 0 && { tolerance }),
      ...(dropsElevation && { dropsElevation }),
    };
  }

  get reprojects(): boolean {
    return this.reprojection !== NO_REPROJECTION;
  }

  /** Whether the file's numbers can be set beside the source's as they are. */
  get isPlain(): boolean {
    return !this.reprojects && !this.rounding && !this.dropsElevation && this.record.within <= ALWAYS_ALLOWED;
  }

  /** What is allowed for in every feature, in words. */
  get phrases(): string[] {
    const { rounding, tolerance } = this;
    const { within } = this.record;
    const { crs } = this.source;
    const phrases = this.reprojects
      ? [`reprojected from ${/^un(known|named)$/i.test(crs) ? 'a system of its own' : crs}`, ...this.datumPhrases]
      : [];
    if (rounding) phrases.push(`rounded to ${rounding.words} (within ${lengthText(within)})`);
    else if (within > ALWAYS_ALLOWED) phrases.push(`coordinates within ${lengthText(within)}`);
    if (tolerance > 0) phrases.push(`within the tolerance of ${lengthText(tolerance)}`);
    return phrases;
  }

  /** Equal for two conversions that judge alike. */
  get key(): string {
    return JSON.stringify([this.record, this.route.to?.key, this.tooCoarse?.rounding]);
  }

  readonly toFile: Transform = (x, y) => this.shifted(this.reprojection.forward(x, y), 1);

  readonly toSource: Transform = (x, y) => this.reprojection.backward(...this.shifted([x, y], -1));

  /** The same, but for what is given. */
  allowing(more: GeometryRecord): GeometryConversion {
    return new GeometryConversion(this.route, { ...this.record, ...more }, this.source);
  }

  /** An original's outline in the file's system. Where regions meet, each vertex goes the way that its copy went. */
  place(old: Outline, now: Outline | undefined): Outline {
    if (!this.reprojects) return old;
    const placed = old.transformed(this.toFile);
    if (!now?.vertices || !old.vertices || !this.record.shiftsByRegion) return placed;
    return placeByRegion(this.route, { old, now }, placed, this.boundOf(placed));
  }

  /** In metres: how far from a point of the source `toSource` may leave a copy of it. */
  reachAt(point: Point, copy: Outline): number {
    const { route, record } = this;
    const gaps = (record.shiftsByRegion ? route.regionalWaysAt(point) : []).map(({ forward }) =>
      route.distanceBetween(this.toFile(...point), forward(...point)),
    );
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
    const { route, rounding, tolerance } = this;
    const { within, fittedOffset } = this.record;
    // A fit is too uncertain to say which way a number was rounded.
    const radius = rounding && !fittedOffset ? Math.min(within, ALWAYS_ALLOWED) : within;
    const scale = route.scaleAt([outline.x[0], outline.y[0]]);
    return new Bound(scale, Math.max(radius, tolerance), rounding, route.to?.isGeographic === true, within);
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

  private get datumPhrases(): string[] {
    const { route } = this;
    const { datumShift, shiftsByRegion, fittedOffset } = this.record;
    const metresBy = ({ forward }: Reprojection): number =>
      route.distanceBetween(forward(...route.near), this.toFile(...route.near));
    const shift = metresBy(route.reprojections.at(-1)!);
    if (fittedOffset) {
      const beyond = lengthText(Math.hypot(...fittedOffset.metres));
      return [`datum shifted by about ${lengthText(shift)} (fitted, ${beyond} from ${datumShift})`];
    }
    if (shiftsByRegion) return [`datum shifted by about ${lengthText(shift)} (${datumShift}, or each region's own)`];
    if (shift > ALWAYS_ALLOWED) return [`datum shifted by ${lengthText(shift)} (${datumShift})`];
    const [likeliest] = route.reprojections;
    const isLeftOut = datumShift === NO_DATUM_SHIFT && metresBy(likeliest) > ALWAYS_ALLOWED;
    return isLeftOut
      ? [`with no datum shift (${likeliest.datumShift} would move it ${lengthText(metresBy(likeliest))})`]
      : [];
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
    const { fittedOffset } = this.record;
    if (!fittedOffset) return point;
    const [east, north] = offsetAt(fittedOffset, point, this.route);
    return this.route.moved(point, [sign * east, sign * north]);
  }
}
