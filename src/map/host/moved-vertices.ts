import type { GeometryConversion } from '../../changes/converted/geometry-conversion';
import { Bound, VertexMatch } from '../../changes/converted/vertices';
import type { Outline } from '../../changes/explain/outline';
import type { Point } from '../../crs/system';

/** More than this many are a new shape, which its ghost shows better. */
const MOST_MOVED = 24;
/** For a file that no conversion has been learned of, in its own units. In degrees it is about a centimetre. */
const SAME_PLACE = new Bound([1, 1], 1e-7, undefined, false);

/**
 * Where each edited vertex was and where it is now, in the file's system. Both are the same place for a vertex that was
 * added or removed. There are none for a point, nor for a shape that has changed as a whole.
 */
export function movedVertices(original: Outline, now: Outline, conversion?: GeometryConversion): [Point, Point][] {
  if (original.vertices < 2 || now.vertices < 2) return [];
  const old = conversion?.place(original, now) ?? original;
  const rules = { ignoreZ: true, ignoreDirection: true };
  const { stray, missed } = conversion?.match(old, now, rules) ?? new VertexMatch(old, now, SAME_PLACE, rules);
  if (stray.length === now.vertices || Math.max(stray.length, missed.length) > MOST_MOVED) return [];

  const gone = missed.map((vertex): Point => [old.x[vertex], old.y[vertex]]);
  const come = stray.map((vertex): Point => [now.x[vertex], now.y[vertex]]);
  const moves: [Point, Point][] = [];
  while (gone.length > 0 && come.length > 0) {
    const pairs = gone.flatMap((from) => come.map((to): [Point, Point] => [from, to]));
    const [from, to] = pairs.reduce((a, b) => (lengthOf(b) < lengthOf(a) ? b : a));
    moves.push([from, to]);
    gone.splice(gone.indexOf(from), 1);
    come.splice(come.indexOf(to), 1);
  }
  return [...moves, ...[...gone, ...come].map((at): [Point, Point] => [at, at])];
}

function lengthOf([from, to]: [Point, Point]): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}
