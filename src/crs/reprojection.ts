import type { Converter } from 'proj4';
import { CoordinateSystem, type DatumShift, type Point, type Transform, WGS84, datumsAt, loadProj4 } from './system';

interface BothWays {
  forward: Transform;
  backward: Transform;
}

/** One way of taking coordinates from one system to another, and back. */
export interface Reprojection extends BothWays {
  /** The code of its published shift, or of the two that it takes by way of WGS 84, or `NO_DATUM_SHIFT`. */
  datumShift: string;
  /** In metres, as published. Nothing where that is not known for each of the two datums. */
  accuracy?: number;
}

export const NO_DATUM_SHIFT = 'none';
// In degrees.
const REGION_MARGIN = 2;

const unchanged: Transform = (x, y) => [x, y];

export const NO_REPROJECTION: Reprojection = { forward: unchanged, backward: unchanged, datumShift: NO_DATUM_SHIFT };

/**
 * The ways that a tool may have taken data near a point, or anywhere, from one system to another: by each published
 * shift between their datums, first the one that PROJ would pick, and last with no shift at all.
 */
export function reprojectionsBetween(from: CoordinateSystem, to: CoordinateSystem, near?: Point): Reprojection[] {
  if (from.key === to.key) return [NO_REPROJECTION];
  const place = near && from.toDegrees(...near);
  const [ups, downs] = [from, to].map((system) => [
    ...(from.datum === to.datum ? [] : system.shiftsAt(place)),
    undefined,
  ]);
  return ups.flatMap((up) => downs.map((down) => through(from, up, down, to)));
}

/**
 * PROJ, and so GDAL and QGIS, picks the best shift for each point, by bounds that it widens in projecting them. These
 * are the ways that it may have picked for a point.
 */
export function regionalReprojections(from: CoordinateSystem, to: CoordinateSystem, point: Point): Reprojection[] {
  if (from.datum === to.datum) return [];
  const [longitude, latitude] = from.toDegrees(...point);
  const steps = [0, -REGION_MARGIN, REGION_MARGIN];
  const places = steps.flatMap((east) => steps.map((north): Point => [longitude + east, latitude + north]));
  const shifts = new Map(
    places.map((place) => {
      const both = [from, to].map((system) => system.shiftsAt(place).at(0));
      return [both.map((shift) => shift?.code).join(), both];
    }),
  );
  return Array.from(shifts.values(), ([up, down]) => through(from, up, down, to));
}

/** What any shift that is published for a point's place would do to a system's coordinates, if their label stayed. */
export function shiftsWithin(system: CoordinateSystem, near: Point): Reprojection[] {
  const place = system.toDegrees(...near);
  return datumsAt(place).flatMap((degrees) =>
    degrees.shiftsAt(place).map((shift) => {
      const { forward, backward } = shiftToWgs84(degrees, shift);
      return {
        forward: chain(system.toDegrees, forward, system.fromDegrees),
        backward: chain(system.toDegrees, backward, system.fromDegrees),
        datumShift: shift.code,
      };
    }),
  );
}

/** To longitude and latitude on WGS 84, by the best shift for data near a point. */
export function toWgs84(system: CoordinateSystem, near: Point): Transform {
  return reprojectionsBetween(system, WGS84, near)[0].forward;
}

/** The length of the shortest way on the ground between two points of a system. */
export function metresBetween(system: CoordinateSystem, a: Point, b: Point): number {
  const { Geodesic } = require('geographiclib-geodesic') as typeof import('geographiclib-geodesic');
  const [from, to] = [system.toDegrees(...a), system.toDegrees(...b)];
  return Geodesic.WGS84.Inverse(from[1], from[0], to[1], to[0], Geodesic.DISTANCE).s12!;
}

function through(
  from: CoordinateSystem,
  fromShift: DatumShift | undefined,
  toShift: DatumShift | undefined,
  to: CoordinateSystem,
): Reprojection {
  const [up, down] = [shiftToWgs84(from, fromShift), shiftToWgs84(to, toShift)];
  const accuracyOf = ({ datum }: CoordinateSystem, shift?: DatumShift): number =>
    datum === WGS84.datum ? 0 : (shift?.accuracy ?? NaN);
  const accuracy = accuracyOf(from, fromShift) + accuracyOf(to, toShift);
  return {
    forward: chain(from.toDegrees, up.forward, down.backward, to.fromDegrees),
    backward: chain(to.toDegrees, down.forward, up.backward, from.fromDegrees),
    datumShift: [fromShift, toShift].flatMap((shift) => shift?.code ?? []).join(' + ') || NO_DATUM_SHIFT,
    accuracy: Number.isNaN(accuracy) ? undefined : accuracy,
  };
}

function shiftToWgs84({ ellipsoid }: CoordinateSystem, shift: DatumShift | undefined): BothWays {
  if (!shift) return NO_REPROJECTION;
  const { helmert } = shift;
  if (helmert.every((number) => number === 0) && /^\+a=6378137 /.test(ellipsoid)) return NO_REPROJECTION;
  // The library takes a shift of zeros for no datum, and would then not change the ellipsoid either.
  const numbers = helmert.with(0, helmert[0] || 1e-9);
  let converter: Converter | undefined;
  const by =
    (direction: 'forward' | 'inverse'): Transform =>
    (x, y) => {
      converter ??= loadProj4()(`+proj=longlat ${ellipsoid} +towgs84=${numbers.join()}`, 'WGS84');
      const point = Number.isFinite(x + y) ? converter[direction]({ x, y }) : undefined;
      return [point?.x ?? NaN, point?.y ?? NaN];
    };
  return { forward: by('forward'), backward: by('inverse') };
}

function chain(...all: Transform[]): Transform {
  const steps = all.filter((step) => step !== unchanged && step !== WGS84.toDegrees && step !== WGS84.fromDegrees);
  return (x, y) => {
    let point: Point = [x, y];
    for (const step of steps) point = step(point[0], point[1]);
    return point;
  };
}
