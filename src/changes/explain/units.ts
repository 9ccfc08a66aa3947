import { metresBetween } from '../../crs/reprojection';
import { CoordinateSystem, systemOf } from '../../crs/system';
import type { Move } from './difference-types';
import type { Outline } from './outline';
import type { Gap } from './widest-gap';

/** EPSG keeps 4000 to 4999 mostly for longitude and latitude. The others are NAD83(2011), JGD2011 and GDA2020. */
const GEOGRAPHIC = /^(EPSG:(4\d{3}|6318|6668|7844)|GCS_.*)$/;
/** Grids in metres that are true to scale: UTM on WGS 84, NAD83 and ETRS89, and some national ones. */
const METRIC = /^EPSG:(32[67]([0-5]\d|60)|269(0\d|1\d|2[0-3])|258(2[89]|3[0-8])|2056|2154|2193|27700|28992)$/;

/** The system that an outline is in, if that is known. Many files that name none are projected, so the numbers have a say. */
export function placedIn(outline: Outline, crs: string, definition?: string): CoordinateSystem | undefined {
  const system = systemOf(crs, definition);
  return system?.isGeographic && !outline.fitsOnGlobe ? undefined : system;
}

/** In metres on the ground, unless the system is unknown. */
export function moveOver(gap: Gap, isPoint: boolean, system: CoordinateSystem | undefined): Move {
  const extent = !gap.isWidest ? 'lower-bound' : isPoint ? 'point' : 'farthest';
  const metres = system ? metresBetween(system, gap.from, gap.to) : NaN;
  if (Number.isFinite(metres)) return { kind: 'moved', distance: metres, unit: 'm', extent };
  return { kind: 'moved', distance: gap.width, unit: 'map units', extent };
}
