import Flatbush from 'flatbush';
import type { Geometry, Position } from 'geojson';
import { Outline } from '../../changes/explain/outline';

/** More than this many are a new shape, which its ghost shows better. */
const MOST_MOVED = 24;
/** Rounding moves every vertex a little. What has gone this many times as far as the median was edited. */
const TIMES_THE_NOISE = 5;
/** Of the gap that the farthest vertex left. Less than this is not what the user is looking for. */
const LEAST_SHARE = 1e-3;

/**
 * Where each edited vertex was and where it is now, for two geometries in one system. Both are the same place for a
 * vertex that was added or removed. There are none for a point, nor for a shape that has changed as a whole.
 */
export function movedVertices(before: Geometry | null, after: Geometry | null): [from: Position, to: Position][] {
  const [old, now] = [new Outline(before), new Outline(after)];
  if (old.vertices < 2 || now.vertices < 2) return [];
  const [oldGaps, newGaps] = [gapsBetween(old, now), gapsBetween(now, old)];
  const noise = Math.min(medianOf(oldGaps), medianOf(newGaps));
  const widest = [oldGaps, newGaps].reduce((most, gaps) => gaps.reduce((a, b) => Math.max(a, b), most), 0);
  const least = Math.max(noise * TIMES_THE_NOISE, widest * LEAST_SHARE);
  const [gone, come] = [strays(old, oldGaps, least), strays(now, newGaps, least)];
  if (Math.max(gone.length, come.length) > MOST_MOVED) return [];

  const moves: [Position, Position][] = [];
  while (gone.length > 0 && come.length > 0) {
    const pairs = gone.flatMap((from) => come.map((to): [Position, Position] => [from, to]));
    const [from, to] = pairs.reduce((a, b) => (distance(...b) < distance(...a) ? b : a));
    moves.push([from, to]);
    gone.splice(gone.indexOf(from), 1);
    come.splice(come.indexOf(to), 1);
  }
  return [...moves, ...[...gone, ...come].map((at): [Position, Position] => [at, at])];
}

/** From each vertex of one outline to the nearest vertex of the other. */
function gapsBetween(from: Outline, to: Outline): Float64Array {
  const index = new Flatbush(to.vertices);
  to.x.forEach((x, i) => index.add(x, to.y[i]));
  index.finish();
  return Float64Array.from(from.x, (x, i) => {
    const [nearest] = index.neighbors(x, from.y[i], 1);
    return distance([x, from.y[i]], [to.x[nearest], to.y[nearest]]);
  });
}

function strays({ x, y }: Outline, gaps: Float64Array, least: number): Position[] {
  return x.flatMap((_, i) => (gaps[i] > least ? [[x[i], y[i]]] : []));
}

function medianOf(gaps: Float64Array): number {
  return gaps.toSorted()[(gaps.length - 1) >> 1];
}

function distance(a: Position, b: Position): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
