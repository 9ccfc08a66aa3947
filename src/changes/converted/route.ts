import { InputError } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import { DEFAULT_CRS, isSameCrs } from '../../crs/names';
import {
  NO_REPROJECTION,
  type Reprojection,
  regionalReprojections,
  reprojectionsBetween,
} from '../../crs/reprojection';
import type { CoordinateSystem, Point } from '../../crs/system';
import type { Outline } from '../explain/outline';
import { placedIn } from '../explain/units';
import type { RoundingGrid } from './rounding';
import { ALWAYS_ALLOWED, Bound } from './vertices';

/** A coordinate system as a file or a source names it. */
export interface NamedCrs {
  crs: string;
  crsDefinition?: string;
}

/** The ways from a source's coordinate system to a file's. A system that is unknown is taken to be in metres. */
export class Route {
  /**
   * Nothing if the two cannot be compared. An outline of each tells whether its numbers can be degrees. Numbers with
   * no named system that cannot are compared as they are, just as a signature compares them.
   */
  static between(source: NamedCrs, old: Outline, file: NamedCrs, now: Outline): Route | undefined {
    const from = placedIn(old, source.crs, source.crsDefinition);
    const to = placedIn(now, file.crs, file.crsDefinition);
    if (from && to) return new Route(from, to, old.centre);
    const known = from ?? to;
    const isUnnamed = (!from && source.crs === DEFAULT_CRS) || (!to && file.crs === DEFAULT_CRS);
    const isComparable = !known?.isGeographic && (isUnnamed || isSameCrs(source.crs, file.crs));
    return isComparable ? new Route(known, known, old.centre) : undefined;
  }

  /** The likeliest first, and last the one with no datum shift. */
  readonly reprojections: Reprojection[];
  private readonly regions = new Map<string, Reprojection[]>();

  private constructor(
    readonly from: CoordinateSystem | undefined,
    readonly to: CoordinateSystem | undefined,
    /** Where the source's first feature is. */
    readonly near: Point,
  ) {
    this.reprojections = from && to ? reprojectionsBetween(from, to, near) : [NO_REPROJECTION];
  }

  get changesDatum(): boolean {
    return this.from?.datum !== this.to?.datum;
  }

  /** By the published shift with this code, wherever that holds. With no code, by the most accurate one here. */
  reprojectionBy(datumShift: string | undefined): Reprojection {
    const { from, to, reprojections } = this;
    if (datumShift === undefined) {
      return reprojections.reduce((a, b) => ((b.accuracy ?? Infinity) < (a.accuracy ?? Infinity) ? b : a));
    }
    const isNamed = (way: Reprojection): boolean => way.datumShift === datumShift;
    const named = reprojections.find(isNamed) ?? (from && to && reprojectionsBetween(from, to).find(isNamed));
    if (named) return named;
    const choices = this.changesDatum
      ? `here they have ${reprojections.map((way) => way.datumShift).join(', ')}`
      : 'they are on one datum';
    throw new InputError(
      `there is no datum shift ${quoted(datumShift)} between the source's coordinate system and the file's: ${choices}`,
    );
  }

  /** The ways that a tool which picks a datum shift for each region may have taken at a point of the source. */
  regionalWaysAt(point: Point): Reprojection[] {
    const { from, to, regions } = this;
    if (!from || !to || !this.changesDatum) return [];
    const cell = from.toDegrees(...point).map((degrees) => Math.round(degrees * 2));
    const key = cell.join();
    if (!regions.has(key)) {
      regions.set(key, regionalReprojections(from, to, from.fromDegrees(cell[0] / 2, cell[1] / 2)));
    }
    return regions.get(key)!;
  }

  /** Metres to a unit of each of the file's axes. */
  scaleAt([x, y]: Point): Point {
    return this.to?.scaleAt(x, y) ?? [1, 1];
  }

  sourceScaleAt([x, y]: Point): Point {
    return this.from?.scaleAt(x, y) ?? [1, 1];
  }

  /** What a rounding allows around one of the file's points. */
  boundAt(point: Point, rounding: RoundingGrid | undefined): Bound {
    return new Bound(this.scaleAt(point), ALWAYS_ALLOWED, rounding, this.to?.isGeographic === true);
  }

  distanceBetween(a: Point, b: Point): number {
    return Math.hypot(...this.metresFrom(a, b));
  }

  /** East and north, between two of the file's points that are close together. */
  metresFrom(a: Point, b: Point): Point {
    const scale = this.scaleAt(b);
    return [(b[0] - a[0]) * scale[0], (b[1] - a[1]) * scale[1]];
  }

  /** One of the file's points, so many metres east and north. */
  moved(point: Point, [east, north]: Point): Point {
    const scale = this.scaleAt(point);
    return [point[0] + east / scale[0], point[1] + north / scale[1]];
  }
}
