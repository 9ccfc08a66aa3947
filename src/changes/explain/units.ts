import { metresBetween } from '../../crs/reprojection';
import { CoordinateSystem, systemOf } from '../../crs/system';
import type { Move } from './difference-types';
import type { Outline } from './outline';
import type { Gap } from './widest-gap';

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
