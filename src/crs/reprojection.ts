import { CoordinateSystem, type Point, type Transform, WGS84, loadProj4 } from './system';

/** One way of taking coordinates from one system to another, and back. */
export interface Reprojection {
  forward: Transform;
  backward: Transform;
}

// In degrees.
const REGION_MARGIN = 2;

const unchanged: Transform = (x, y) => [x, y];

export const NO_REPROJECTION: Reprojection = { forward: unchanged, backward: unchanged };

/**
 * The ways that a tool may have taken data near a point from one system to another: by each published shift between
 * their datums, the most accurate first, and last with no shift at all.
 */
export function reprojectionsBetween(from: CoordinateSystem, to: CoordinateSystem, near: Point): Reprojection[] {
  if (from.key === to.key) return [NO_REPROJECTION];
  const place = from.toDegrees(...near);
  const shiftsOf = (system: CoordinateSystem): Reprojection[] => [
    ...(from.datum === to.datum ? [] : system.shiftsAt(place).map((helmert) => shiftToWgs84(system, helmert))),
    NO_REPROJECTION,
  ];
  const shifts = shiftsOf(to);
  return shiftsOf(from).flatMap((up) => shifts.map((down) => through(from, up, down, to)));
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
      return [JSON.stringify(both), both];
    }),
  );
  return Array.from(shifts.values(), ([up, down]) => through(from, shiftToWgs84(from, up), shiftToWgs84(to, down), to));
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

function through(from: CoordinateSystem, up: Reprojection, down: Reprojection, to: CoordinateSystem): Reprojection {
  return {
    forward: chain(from.toDegrees, up.forward, down.backward, to.fromDegrees),
    backward: chain(to.toDegrees, down.forward, up.backward, from.fromDegrees),
  };
}

function shiftToWgs84({ ellipsoid }: CoordinateSystem, helmert: number[] | undefined): Reprojection {
  if (!helmert) return NO_REPROJECTION;
  if (helmert.every((number) => number === 0) && /^\+a=6378137 /.test(ellipsoid)) return NO_REPROJECTION;
  // The library takes a shift of zeros for no datum, and would then not change the ellipsoid either.
  const numbers = helmert.with(0, helmert[0] || 1e-9);
  const converter = loadProj4()(`+proj=longlat ${ellipsoid} +towgs84=${numbers.join()}`, 'WGS84');
  const by =
    (direction: 'forward' | 'inverse'): Transform =>
    (x, y) => {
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
