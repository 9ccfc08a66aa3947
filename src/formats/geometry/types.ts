import type { Geometry, Position } from 'geojson';
import { Unreadable } from '../lines';

/** The geometry types of ISO 13249, by the numbers that well-known binary and FlatGeobuf give them. */
export const TYPE_NAMES = [
  ...['Geometry', 'Point', 'LineString', 'Polygon', 'MultiPoint', 'MultiLineString', 'MultiPolygon'],
  ...['GeometryCollection', 'CircularString', 'CompoundCurve', 'CurvePolygon', 'MultiCurve', 'MultiSurface'],
  ...['Curve', 'Surface', 'PolyhedralSurface', 'TIN', 'Triangle'],
];

/** Deeper than any real geometry, and well within the limit on nesting of the JSON that it becomes. */
const DEEPEST_COLLECTION = 100;

export function checkDepth(depth: number): void {
  if (depth > DEEPEST_COLLECTION) throw new Unreadable(`geometries are nested over ${DEEPEST_COLLECTION} deep`);
}

/** Straightening a curve would be a guess, and two different curves could give the same line. */
export function notInGeoJson(type: string): Unreadable {
  return new Unreadable(`the geometry is a ${type}, which GeoJSON cannot hold`);
}

/** Several geometries as one: a multi-geometry if they are of one simple type, and otherwise a collection. */
export function combine(parts: Geometry[]): Geometry {
  if (parts.every((part) => part.type === 'Point')) {
    return { type: 'MultiPoint', coordinates: parts.map(coordinatesOf) };
  }
  if (parts.every((part) => part.type === 'LineString')) {
    return { type: 'MultiLineString', coordinates: parts.map(coordinatesOf) };
  }
  if (parts.every((part) => part.type === 'Polygon')) {
    return { type: 'MultiPolygon', coordinates: parts.map(coordinatesOf) };
  }
  return { type: 'GeometryCollection', geometries: parts };
}

/** Cuts a run of positions into lines or rings, at the offsets where the second and later ones start. */
export function splitAt(positions: Position[], cuts: number[]): Position[][] {
  const offsets = [0, ...cuts, positions.length];
  return offsets.slice(1).map((end, i) => {
    if (end < offsets[i]) throw damaged();
    return positions.slice(offsets[i], end);
  });
}

export function damaged(): Unreadable {
  return new Unreadable('the geometry is damaged');
}

/** Runs a reader of binary geometry, for which reading past the end means that the geometry is damaged. */
export function withinBounds<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    // Not `instanceof`: Node's own errors may come from another context.
    throw (error as Error).name === 'RangeError' ? damaged() : error;
  }
}

function coordinatesOf<T>(geometry: { coordinates: T }): T {
  return geometry.coordinates;
}
