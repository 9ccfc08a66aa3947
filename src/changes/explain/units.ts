import { DEFAULT_CRS } from '../../crs/names';
import type { Move } from './difference';
import type { Outline } from './outline';
import type { Gap, Point } from './widest-gap';

/** EPSG keeps 4000 to 4999 mostly for longitude and latitude. The others are NAD83(2011), JGD2011 and GDA2020. */
const GEOGRAPHIC = /^(EPSG:(4\d{3}|6318|6668|7844)|GCS_.*)$/;
/** Grids in metres that are true to scale: UTM on WGS 84, NAD83 and ETRS89, and some national ones. */
const METRIC = /^EPSG:(32[67]([0-5]\d|60)|269(0\d|1\d|2[0-3])|258(2[89]|3[0-8])|2056|2154|2193|27700|28992)$/;
const WEB_MERCATOR = 'EPSG:3857';
const EQUATORIAL_RADIUS = 6378137;

export function isGeographic(crs: string): boolean {
  return crs === DEFAULT_CRS || GEOGRAPHIC.test(crs);
}

export function isMetric(crs: string): boolean {
  return METRIC.test(crs);
}

/** Many files that name no system are projected, so the numbers have their say too. */
export function isOnGlobe(outline: Outline, crs: string): boolean {
  return isGeographic(crs) && outline.fitsOnGlobe;
}

/** Metres only where they are known to be metres on the ground. */
export function lengthOf(gap: Gap, crs: string, onGlobe: boolean): Pick<Move, 'distance' | 'unit'> {
  if (onGlobe) return { distance: geodesicLength(gap.from, gap.to), unit: 'm' };
  if (crs === WEB_MERCATOR) return { distance: geodesicLength(unprojected(gap.from), unprojected(gap.to)), unit: 'm' };
  return { distance: gap.width, unit: isMetric(crs) ? 'm' : 'map units' };
}

function geodesicLength(from: Point, to: Point): number {
  const { Geodesic } = require('geographiclib-geodesic') as typeof import('geographiclib-geodesic');
  return Geodesic.WGS84.Inverse(from[1], from[0], to[1], to[0], Geodesic.DISTANCE).s12!;
}

function unprojected([x, y]: Point): Point {
  const degrees = 180 / Math.PI;
  return [(x / EQUATORIAL_RADIUS) * degrees, Math.atan(Math.sinh(y / EQUATORIAL_RADIUS)) * degrees];
}
