import type { Point } from '../../crs/system';
import type { Outline } from '../explain/outline';
import { type Displacement, displacementBetween } from './displacement';
import type { Route } from './route';

/** A feature, its original in the file's system, and how its vertices lie to that one's. */
export interface MeasuredPair {
  placed: Outline;
  now: Outline;
  /** Those of a few vertices from all round, and of the farthest. */
  displacements: Displacement[];
  /** In metres. */
  farthest: number;
}

const VERTICES_KEPT = 8;
// How many times closer a shape must fit once it is moved back, to count as moved whole.
const MUCH_CLOSER = 4;

/** Nothing unless both have vertices of one type. */
export function measurePair(placed: Outline, now: Outline, route: Route): MeasuredPair | undefined {
  if (now.vertices === 0 || placed.type !== now.type || !Number.isFinite(placed.x[0] + placed.y[0])) return undefined;
  const nearestTo = nearestFinder(placed, route.scaleAt([now.x[0], now.y[0]]));
  const movedBack = ([east, north]: Point): { all: Displacement[]; left: number } => {
    let left = 0;
    const all = now.x.map((x, i) => {
      const back: Point = [x - east, now.y[i] - north];
      const from = nearestTo(back);
      left += route.distanceBetween(from, back);
      return displacementBetween(from, [x, now.y[i]], route);
    });
    return { all, left };
  };
  const [old, centre] = [placed.centre, now.centre];
  const asItLies = movedBack([0, 0]);
  const whole = now.vertices > 1 ? movedBack([centre[0] - old[0], centre[1] - old[1]]) : asItLies;
  const { all } = whole.left * MUCH_CLOSER < asItLies.left ? whole : asItLies;
  const farthest = all.reduce((a, b) => (b.metres > a.metres ? b : a));
  const stride = Math.ceil(all.length / VERTICES_KEPT);
  const displacements = all.filter((each, i) => i % stride === 0 || each === farthest);
  return { placed, now, displacements, farthest: farthest.metres };
}

/** Searches outward among the vertices in order of north. `scale` is the metres to a unit of each axis. */
function nearestFinder({ x, y }: Outline, scale: Point): (point: Point) => Point {
  const byNorth = [...y.keys()].sort((a, b) => y[a] - y[b]);
  let start = 0;
  return ([east, north]) => {
    // The points asked about follow an outline too, so each is near the last.
    while (start > 0 && y[byNorth[start]] > north) start--;
    while (start < byNorth.length - 1 && y[byNorth[start]] < north) start++;
    let nearest = byNorth[start];
    let least = Infinity;
    for (const step of [1, -1]) {
      for (let i = step > 0 ? start : start - 1; i >= 0 && i < byNorth.length; i += step) {
        const vertex = byNorth[i];
        const up = ((y[vertex] - north) * scale[1]) ** 2;
        if (up >= least) break;
        const square = up + ((x[vertex] - east) * scale[0]) ** 2;
        if (square < least) [nearest, least] = [vertex, square];
      }
    }
    return [x[nearest], y[nearest]];
  };
}
