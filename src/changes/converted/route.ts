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

/** A coordinate system as a file or a source names it. */
export interface NamedCrs {
  crs: string;
  crsDefinition?: string;
}

// What tools differ by between WGS 84 and the modern datums, and around any published shift. In metres.
const DATUM_MARGIN = 3;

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
    private readonly near: Point,
  ) {
    this.reprojections = from && to ? reprojectionsBetween(from, to, near) : [NO_REPROJECTION];
  }

  get changesDatum(): boolean {
    return this.from?.datum !== this.to?.datum;
  }

  /** In metres: how far apart the ways lie, and so how far from any of them another tool's may. */
  get datumLimit(): number {
    const ends = this.reprojections.map(({ forward }) => forward(...this.near));
    return DATUM_MARGIN + Math.max(...ends.flatMap((a) => ends.map((b) => Math.hypot(...this.metresFrom(a, b)))));
  }

  /** Around a point of the source where the best datum shift changes from one region to the next: each region's way. */
  regionalWaysAt(point: Point): Reprojection[] {
    const { from, to, regions } = this;
    if (!from || !to || !this.changesDatum) return [];
    const cell = from.toDegrees(...point).map((degrees) => Math.round(degrees * 2));
    const key = cell.join();
    if (!regions.has(key)) {
      regions.set(key, regionalReprojections(from, to, from.fromDegrees(cell[0] / 2, cell[1] / 2)));
    }
    const ways = regions.get(key)!;
    return ways.length > 1 ? ways : [];
  }

  /** Metres to a unit of each of the file's axes. */
  scaleAt([x, y]: Point): Point {
    return this.to?.scaleAt(x, y) ?? [1, 1];
  }

  sourceScaleAt([x, y]: Point): Point {
    return this.from?.scaleAt(x, y) ?? [1, 1];
  }

  /** East and north, between two of the file's points that are close together. */
  metresFrom(a: Point, b: Point): Point {
    const scale = this.scaleAt(b);
    return [(b[0] - a[0]) * scale[0], (b[1] - a[1]) * scale[1]];
  }
}
