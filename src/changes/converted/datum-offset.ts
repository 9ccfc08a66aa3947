import type { Point } from '../../crs/system';
import type { FittedOffset } from '../../registry/track-record';
import { type Displacement, lengthBetween, meanPoint, medianPoint } from './displacement';
import type { Route } from './route';

const FEWEST_PAIRS = 6;
// With fewer, a slope could be bent to fit scatter.
const FEWEST_FOR_SLOPE = 12;
// In metres for each kilometre. Datum grids bend by a few centimetres in that distance.
export const STEEPEST_DRIFT = 0.1;
// The share of the pairs, the nearest, that must bear an offset out. The others may have been edited.
const TRUSTED = 0.6;
const ROUNDS = 5;

/** In metres east and north, at one of the file's points. */
export function offsetAt(offset: FittedOffset, point: Point, route: Route): Point {
  const { metres, at = point, perKilometreEast = [0, 0], perKilometreNorth = [0, 0] } = offset;
  const [east, north] = kilometresFrom(at, point, route);
  const along = (axis: number): number =>
    metres[axis] + east * perKilometreEast[axis] + north * perKilometreNorth[axis];
  return [along(0), along(1)];
}

/**
 * What is left between a published shift and another tool's idea of the datum, if that is even across the file. It is
 * nowhere longer than `accuracy`, and leaves no more than `noise`. Both are in metres.
 */
export function fitOffset(
  all: Displacement[],
  route: Route,
  accuracy: number,
  noise: number,
): FittedOffset | undefined {
  if (all.length < FEWEST_PAIRS) return undefined;
  const errorOf = (offset: FittedOffset, { from, by }: Displacement): number =>
    lengthBetween(by, offsetAt(offset, from, route));
  const borneOutBy = (offset: FittedOffset): Displacement[] => all.filter((each) => errorOf(offset, each) <= noise);
  const fits = (all.length < FEWEST_FOR_SLOPE ? [levelOffset] : [levelOffset, slopingOffset]).map((fitTo) => {
    let offset: FittedOffset = { metres: medianPoint(all.map(({ by }) => by)) };
    for (let round = 0; round < ROUNDS; round++) {
      const nearest = all.toSorted((a, b) => errorOf(offset, a) - errorOf(offset, b));
      const count = Math.max(Math.ceil(all.length * TRUSTED), borneOutBy(offset).length);
      offset = fitTo(nearest.slice(0, count), route);
    }
    return { offset, close: borneOutBy(offset) };
  });
  const { offset, close } = fits.reduce((a, b) => (b.close.length > a.close.length ? b : a));

  const slope = Math.hypot(...(offset.perKilometreEast ?? []), ...(offset.perKilometreNorth ?? []));
  const isPlausible = close.every(({ from }) => Math.hypot(...offsetAt(offset, from, route)) <= accuracy);
  if (close.length < Math.max(FEWEST_PAIRS, all.length * TRUSTED) || slope > STEEPEST_DRIFT || !isPlausible) {
    return undefined;
  }
  // Where others agree on a second offset that is as plausible, nothing says which group was moved.
  const rest = all
    .filter((each) => !close.includes(each) && each.metres <= accuracy)
    .map(({ from, by }): Point => {
      const [east, north] = offsetAt(offset, from, route);
      return [by[0] - east, by[1] - north];
    });
  const isShared = (left: Point): boolean =>
    rest.filter((other) => lengthBetween(left, other) <= noise).length > Math.max(1, rest.length / 2);
  return rest.some(isShared) ? undefined : offset;
}

function levelOffset(some: Displacement[]): FittedOffset {
  return { metres: toDecimals(meanPoint(some.map(({ by }) => by)), 3) };
}

/** By least squares. The small term on the diagonal keeps pairs in a straight line from having no answer. */
function slopingOffset(some: Displacement[], route: Route): FittedOffset {
  const at = toDecimals(meanPoint(some.map(({ from }) => from)), route.to?.isGeographic ? 5 : 0);
  const places = some.map(({ from }) => kilometresFrom(at, from, route));
  const sum = (term: (place: Point, by: Point) => number): number =>
    places.reduce((total, place, i) => total + term(place, some[i].by), 0);
  const [xx, xy, yy] = [sum(([x]) => x * x) + 1e-3, sum(([x, y]) => x * y), sum(([, y]) => y * y) + 1e-3];
  const { metres } = levelOffset(some);
  const [east, north] = [0, 1].map((axis) => {
    const [xz, yz] = [0, 1].map((along) => sum((place, by) => place[along] * (by[axis] - metres[axis])));
    return [xz * yy - yz * xy, yz * xx - xz * xy].map((term) => term / (xx * yy - xy * xy));
  });
  return {
    metres,
    at,
    perKilometreEast: toDecimals([east[0], north[0]], 6),
    perKilometreNorth: toDecimals([east[1], north[1]], 6),
  };
}

function kilometresFrom(origin: Point, point: Point, route: Route): Point {
  const [west, south] = route.metresFrom(point, origin);
  return [-west / 1000, -south / 1000];
}

function toDecimals([x, y]: Point, decimals: number): Point {
  return [Number(x.toFixed(decimals)) + 0, Number(y.toFixed(decimals)) + 0];
}
