import type { Point } from '../../crs/system';
import type { GeometryDifference, Move } from '../explain/difference-types';
import { Outline, type VertexRun } from '../explain/outline';
import { moveOver } from '../explain/units';
import { SegmentTree, widestGap } from '../explain/widest-gap';
import { GeometryConversion } from './geometry-conversion';

// Past this, vertices are not set against one another, and the outlines are.
const MOST_MOVED = 50;
// What keeps more than this share of its size has had a vertex edited, and is not a piece.
const LARGEST_PIECE = 0.95;

/** Only the real differences between a feature and its original, which has been `place`d. They must not agree. */
export function convertedDifferences(conversion: GeometryConversion, old: Outline, now: Outline): GeometryDifference[] {
  const type: GeometryDifference[] = old.type === now.type ? [] : [{ kind: 'type', old: old.type, new: now.type }];
  if (old.type === null || now.type === null) return type;
  if (!Number.isFinite(old.centre[0] + old.centre[1])) return [{ kind: 'other-crs' }];
  const change = !old.hasElevation ? 'added' : now.hasElevation ? 'changed' : 'dropped';
  const flat = conversion.match(old, now, { ignoreZ: true });
  if (flat.agrees) return [{ kind: 'elevation', change }];
  if (conversion.match(old, now, { ignoreDirection: true }).agrees) return [{ kind: 'reversed' }];

  const some = movedVertices(conversion, old, now);
  if (some) return [some];
  const { stray, missed } = flat;
  const system = conversion.route.to;
  const gap = widestGap(old, now, system?.isGeographic === true);
  const bound = conversion.boundOf(old);
  const isInPlace = bound.metresBetween(...gap.from, ...gap.to) <= bound.metresAt(...gap.to);
  const isPoint = old.vertices === 1 && now.vertices === 1;
  const differences = [...type, ...(isInPlace && !isPoint ? [] : [moveOver(gap, isPoint, system)])];
  for (const kind of ['parts', 'holes'] as const) {
    if (old[kind] !== now[kind]) differences.push({ kind, old: old[kind], new: now[kind] });
  }
  if (stray.length !== missed.length && stray.length < now.vertices && old.type !== 'Point') {
    differences.push({ kind: 'vertices', old: old.vertices, new: old.vertices + stray.length - missed.length });
  }
  return differences.length > 0 ? differences : [{ kind: 'reordered' }];
}

/** Where a few vertices have moved and the rest are in their places. */
export function movedVertices(conversion: GeometryConversion, old: Outline, now: Outline): Move | undefined {
  if (old.vertices < 2 || now.vertices < 2 || old.type !== now.type) return undefined;
  const { stray, missed } = conversion.match(old, now, { ignoreZ: true });
  const isFew = stray.length > 0 && stray.length < now.vertices && stray.length <= MOST_MOVED;
  if (!isFew || stray.length !== missed.length) return undefined;
  const bound = conversion.boundOf(old);
  const gaps = stray.map((vertex) => {
    const to: Point = [now.x[vertex], now.y[vertex]];
    const options = missed.map((other) => {
      const from: Point = [old.x[other], old.y[other]];
      return { from, to, width: bound.metresBetween(...from, ...to), isWidest: true };
    });
    return options.reduce((a, b) => (b.width < a.width ? b : a));
  });
  const widest = gaps.reduce((a, b) => (b.width > a.width ? b : a));
  return { ...moveOver(widest, false, conversion.route.to), vertices: stray.length };
}

/** Whether a feature is one part of a multi-geometry, or a piece that was clipped from a line or an area. */
export function isPartOf(conversion: GeometryConversion, old: Outline, now: Outline): boolean {
  if (old.vertices < 2 || now.vertices === 0 || old.type !== now.type) return false;
  const { stray, missed } = conversion.match(old, now, { ignoreZ: true });
  if (missed.length === 0) return false;
  if (stray.length === 0) return now.parts === 1 && old.parts > 1 && old.runs.some((run) => isWhole(run, missed, now));
  if (sizeOf(now) > LARGEST_PIECE * sizeOf(old)) return false;
  const bound = conversion.boundOf(old);
  const tree = new SegmentTree(old, bound.isOnGlobe);
  const reach = (2 * bound.metresAt(now.x[0], now.y[0])) / bound.scale[1];
  const inner = stray.filter((vertex) => tree.approach(now.x[vertex], now.y[vertex], reach) > reach);
  if (old.type !== 'Polygon') return inner.length === 0 && endsAreCut(now, stray) && missed.length >= stray.length;

  // A clip enters and leaves by the old edge, and may turn corners in between.
  return stray.length - inner.length >= 2 && inner.every((vertex) => isInside(old, now.x[vertex], now.y[vertex]));
}

/** Its area or its length, in its own units. */
function sizeOf(outline: Outline): number {
  const { type, runs, x, y, next } = outline;
  if (type === 'Polygon') return runs.reduce((sum, ring) => sum + Math.abs(outline.doubleArea(ring)), 0);
  return x.reduce((sum, east, i) => sum + Math.hypot(x[next[i]] - east, y[next[i]] - y[i]), 0);
}

function isWhole({ start, end }: VertexRun, missed: number[], now: Outline): boolean {
  return end - start <= 2 * now.vertices && !missed.some((vertex) => vertex >= start && vertex < end);
}

function endsAreCut({ runs }: Outline, stray: number[]): boolean {
  return stray.every((vertex) => runs.some(({ start, end }) => vertex === start || vertex === end - 1));
}

/** By the even-odd rule. */
function isInside({ x, y, next }: Outline, east: number, north: number): boolean {
  let crossings = 0;
  for (let i = 0; i < x.length; i++) {
    const j = next[i];
    const spans = y[i] > north !== y[j] > north;
    if (spans && east < x[i] + ((north - y[i]) * (x[j] - x[i])) / (y[j] - y[i])) crossings++;
  }
  return crossings % 2 === 1;
}
