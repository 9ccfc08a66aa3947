// Shapes travel as one run of numbers, which the editor passes to a webview without turning it into text.
// A shape is its count of paths; a path is its kind, its count of positions, and then x and y of each.
import type { Geometry, Position } from 'geojson';

export const enum PathKind {
  Points,
  Line,
  Ring,
}

export interface PackedPath {
  kind: PathKind;
  /** x and y in turn. */
  xy: Float64Array;
}

/** Adds a geometry to `numbers` as one shape. */
export function packShape(geometry: Geometry | null, numbers: number[]): void {
  const paths = pathsOf(geometry);
  numbers.push(paths.length);
  for (const [kind, positions] of paths) {
    numbers.push(kind, positions.length);
    for (const [x, y] of positions) numbers.push(x, y);
  }
}

/** The paths of each shape, as views on `numbers`. */
export function unpackShapes(numbers: Float64Array): PackedPath[][] {
  const shapes: PackedPath[][] = [];
  for (let at = 0; at < numbers.length;) {
    const paths: PackedPath[] = [];
    for (let left = numbers[at++]; left > 0; left--) {
      const end = at + 2 + 2 * numbers[at + 1];
      paths.push({ kind: numbers[at], xy: numbers.subarray(at + 2, end) });
      at = end;
    }
    shapes.push(paths);
  }
  return shapes;
}

/** Whether every position could be a longitude and a latitude. Pacific data often runs from 0 to 360. */
export function fitsOnGlobe(paths: PackedPath[]): boolean {
  for (const { xy } of paths) {
    for (let i = 0; i < xy.length; i += 2) {
      if (Math.abs(xy[i]) > 360 || Math.abs(xy[i + 1]) > LAST_LATITUDE) return false;
    }
  }
  return true;
}

// Files of the whole world often overshoot a pole by a rounding error.
const LAST_LATITUDE = 90.001;

function pathsOf(geometry: Geometry | null): [PathKind, Position[]][] {
  const each = (kind: PathKind, lists: Position[][]): [PathKind, Position[]][] =>
    lists.filter((positions) => positions.length > 0).map((positions) => [kind, positions]);
  const points = (positions: Position[]): Position[][] => [positions.filter((position) => position.length > 0)];
  switch (geometry?.type) {
    case 'Point':
      return each(PathKind.Points, points([geometry.coordinates]));
    case 'MultiPoint':
      return each(PathKind.Points, points(geometry.coordinates));
    case 'LineString':
      return each(PathKind.Line, [geometry.coordinates]);
    case 'MultiLineString':
      return each(PathKind.Line, geometry.coordinates);
    case 'Polygon':
      return geometry.coordinates[0]?.length > 0 ? each(PathKind.Ring, geometry.coordinates) : [];
    case 'MultiPolygon':
      return geometry.coordinates.flatMap((coordinates) => pathsOf({ type: 'Polygon', coordinates }));
    case 'GeometryCollection':
      return geometry.geometries.flatMap(pathsOf);
    case undefined:
      return [];
  }
}
