import type { Reprojection } from '../../crs/reprojection';
import type { Point } from '../../crs/system';
import type { Outline } from '../explain/outline';
import type { OutlinePair } from './copy';
import type { Route } from './route';

/** Where a point of an original belongs in the file, where its copy is, and the metres east and north between them. */
export interface Displacement {
  from: Point;
  to: Point;
  by: Point;
  metres: number;
}

export function displacementBetween(from: Point, to: Point, route: Route): Displacement {
  const by = route.metresFrom(from, to);
  const metres = Math.hypot(by[0], by[1]);
  return { from, to, by, metres: Number.isNaN(metres) ? Infinity : metres };
}

/** That of the middling one of three vertices, so that neither one edited vertex nor simplifying alters it. */
export function displacementUnder(way: Reprojection, { old, now }: OutlinePair, route: Route): Displacement {
  const vertices = [0, 1, 2].slice(0, now.vertices > 1 ? 3 : 1).map((third) => Math.floor((third * now.vertices) / 3));
  const all = vertices.map((vertex) => {
    const to: Point = [now.x[vertex], now.y[vertex]];
    const nearest =
      old.vertices > 1 ? nearestVertex(old, way.backward(...to), route.sourceScaleAt([old.x[0], old.y[0]])) : 0;
    return displacementBetween(way.forward(old.x[nearest], old.y[nearest]), to, route);
  });
  return all.sort((a, b) => a.metres - b.metres)[all.length >> 1];
}

/** `scale` is the metres to a unit of each axis. */
export function nearestVertex({ x, y }: Pick<Outline, 'x' | 'y'>, [east, north]: Point, scale: Point): number {
  let nearest = 0;
  let least = Infinity;
  for (let i = 0; i < x.length; i++) {
    const square = ((x[i] - east) * scale[0]) ** 2 + ((y[i] - north) * scale[1]) ** 2;
    if (square < least) [nearest, least] = [i, square];
  }
  return nearest;
}

export function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[(numbers.length - 1) >> 1];
}

export function medianPoint(points: Point[]): Point {
  return [median(points.map(([x]) => x)), median(points.map(([, y]) => y))];
}

export function meanPoint(points: Point[]): Point {
  return points.reduce(([x, y], point) => [x + point[0] / points.length, y + point[1] / points.length], [0, 0]);
}

export function lengthBetween(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
