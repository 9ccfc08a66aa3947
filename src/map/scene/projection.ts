// Shapes are kept in world units: Leaflet's pixels at zoom 0. On the globe that is Web Mercator, as tiles are.
import type { Space } from '../protocol';

export const WORLD_WIDTH = 256;
/** Where Web Mercator's square ends. */
const LAST_LATITUDE = 85.0511287798;
const RADIANS = Math.PI / 180;

export function xOfLongitude(longitude: number): number {
  return (longitude / 360 + 0.5) * WORLD_WIDTH;
}

export function yOfLatitude(latitude: number): number {
  const clamped = Math.max(-LAST_LATITUDE, Math.min(latitude, LAST_LATITUDE));
  return (0.5 - Math.atanh(Math.sin(clamped * RADIANS)) / (2 * Math.PI)) * WORLD_WIDTH;
}

export function longitudeOf(x: number): number {
  return (x / WORLD_WIDTH - 0.5) * 360;
}

export function latitudeOf(y: number): number {
  return Math.atan(Math.sinh((0.5 - y / WORLD_WIDTH) * 2 * Math.PI)) / RADIANS;
}

/** Turns coordinates into world units, in place. */
export function project(xy: Float64Array, space: Space): void {
  for (let i = 0; i < xy.length; i += 2) {
    if (space.kind === 'globe') xy[i] = xOfLongitude(xy[i]);
    xy[i + 1] = space.kind === 'globe' ? yOfLatitude(xy[i + 1]) : -xy[i + 1];
  }
}
