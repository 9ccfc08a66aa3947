import type { Point } from '../../crs/system';
import type { Outline } from '../explain/outline';
import { type OutlinePair, totalWeight } from './copy';
import type { WayTrial } from './datum-choice';
import { nearestVertex } from './displacement';
import type { RoundingGrid } from './rounding';
import type { Route } from './route';
import { type Bound, VertexMatch, isInStep } from './vertices';

const FLAT = { ignoreZ: true, ignoreDirection: true };
// In metres. Within a bound this narrow, no edit lands on another region's shift by accident.
const NARROW_BOUND = 0.1;
// The share of the features that may agree with a shift which the file did not go by.
const BY_CHANCE = 0.05;
const MOST_VERTICES_ASKED = 30;
const FEWEST_IN_CLUSTER = 3;

/** Moves each vertex of a `placed` original that the copy lacks to where a nearby region's shift puts it, if it is there. */
export function placeByRegion(
  route: Route,
  { old, now }: Pick<OutlinePair, 'old' | 'now'>,
  placed: Outline,
  bound: Bound,
): Outline {
  if (isInStep(placed, now, bound, FLAT)) return placed;
  const tried = new Set<string>();
  const found = foundIn(placed, now, bound);
  for (let i = 0; i < old.vertices; i++) {
    for (const way of found.has(i) ? [] : route.regionalWaysAt([old.x[i], old.y[i]])) {
      if (tried.has(way.datumShift)) continue;
      tried.add(way.datumShift);
      const other = old.transformed(way.forward);
      for (const vertex of foundIn(other, now, bound)) {
        if (!found.has(vertex)) [placed.x[vertex], placed.y[vertex]] = [other.x[vertex], other.y[vertex]];
        found.add(vertex);
      }
    }
  }
  return placed;
}

/** Whether some of a file went by other regions' shifts than `way`. Such vertices lie together, where edits do not. */
export function goesByRegion(
  route: Route,
  { way, agreeing }: WayTrial,
  pairs: OutlinePair[],
  rounding: RoundingGrid | undefined,
): boolean {
  const codes = new Set(pairs.flatMap(({ old }) => route.regionalWaysAt(old.centre).map((each) => each.datumShift)));
  const isRegional = way === route.reprojections[0] || codes.has(way.datumShift);
  codes.delete(way.datumShift);
  if (!isRegional || codes.size === 0) return false;
  const { centre } = pairs[0].now;
  // A small region may have no feature in the sample.
  const isSample = totalWeight(pairs) > pairs.length;
  if (isSample && agreeing > pairs.length / 2 && route.boundAt(centre, rounding).metresAt(...centre) <= NARROW_BOUND) {
    return true;
  }

  const byWay: Point[] = [];
  const byOthers: Point[] = [];
  let vertices = 0;
  for (const pair of pairs) {
    const { old, now } = pair;
    const placed = old.transformed(way.forward);
    const bound = route.boundAt([now.x[0], now.y[0]], rounding);
    const found = foundIn(placed, now, bound);
    for (const i of foundIn(placeByRegion(route, pair, placed, bound), now, bound)) {
      (found.has(i) ? byWay : byOthers).push([old.x[i], old.y[i]]);
    }
    vertices += old.vertices;
  }
  if (agreeing <= BY_CHANCE * pairs.length) return byWay.length + byOthers.length > vertices / 2;
  return byOthers.length > 0 && (liesBeyond(byOthers, byWay) || isCluster(byOthers, byWay, route));
}

/** The vertices of a placed original that the copy has. */
function foundIn(placed: Outline, now: Outline, bound: Bound): Set<number> {
  if (isInStep(placed, now, bound, FLAT)) return new Set(placed.x.keys());
  return new Set(new VertexMatch(placed, now, bound, FLAT).partners.flat());
}

/** Whether most of some points are outside the box of the others. */
function liesBeyond(some: Point[], others: Point[]): boolean {
  const spans = [0, 1].map((axis) =>
    others.reduce(
      ([least, most], point) => [Math.min(least, point[axis]), Math.max(most, point[axis])],
      [Infinity, -Infinity],
    ),
  );
  const outside = some.filter((point) =>
    spans.some(([least, most], axis) => point[axis] < least || point[axis] > most),
  );
  return outside.length > some.length / 2;
}

/** Whether most of some points are nearer to one another than to the others. */
function isCluster(some: Point[], others: Point[], route: Route): boolean {
  const all = [...some, ...others];
  const [x, y] = [0, 1].map((axis) => all.map((point) => point[axis]));
  const stride = Math.ceil(some.length / MOST_VERTICES_ASKED);
  const asked = [...some.keys()].filter((i) => i % stride === 0);
  const together = asked.filter(
    (i) => nearestVertex({ x: x.with(i, Infinity), y }, some[i], route.sourceScaleAt(some[i])) < some.length,
  );
  return some.length >= FEWEST_IN_CLUSTER && together.length > asked.length / 2;
}
