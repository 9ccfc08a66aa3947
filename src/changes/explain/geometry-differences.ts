import { isSameCrs } from '../../crs/names';
import type { CoordinateSystem, Point } from '../../crs/system';
import { MAX_PRECISION } from '../../signature/rules';
import { RoundingGrid } from '../converted/rounding';
import { Bound, type ShapeRules, VertexMatch } from '../converted/vertices';
import type { GeometryDifference, Move } from '../explain/difference-types';
import type { Outline, VertexRun } from '../explain/outline';
import { moveOver } from '../explain/units';
import { SegmentTree, widestGap } from '../explain/widest-gap';
import type { Original } from '../originals/original';
import { placedIn } from './units';
import type { Gap } from './widest-gap';

// Past this, vertices are not set against one another, and the outlines are.
const MOST_MOVED = 50;
// What keeps more than this share of its size has had a vertex edited, and is not a piece.
const LARGEST_PIECE = 0.95;

/** What two outlines are measured by. Both are in the file's coordinate system. */
export interface Gauge {
  /** Nothing where that is unknown, and distances are in its own units. */
  system: CoordinateSystem | undefined;
  bound: Bound;
  rules: ShapeRules;
  /** False where the two are in different systems, so that only equal numbers say anything. */
  isComparable: boolean;
  /** Whether the file's own rounding is known, so that a number with fewer digits has them by chance. */
  knowsRounding?: boolean;
}

/** For a file whose coordinates went through nothing: it allows what the source's signatures do. */
export function signatureGauge({ source, outline: old, crsDefinition }: Original, now: Outline, crs: string): Gauge {
  const { precision, alsoAt } = source.rules;
  const system = placedIn(old, source.crs, crsDefinition);
  const isOnGlobe = system?.isGeographic === true;
  const isAlike = isOnGlobe === (placedIn(now, crs)?.isGeographic === true);
  const scale: Point = isOnGlobe && old.vertices > 0 ? system.scaleAt(old.x[0], old.y[0]) : [1, 1];
  const lastDigit = 10 ** -(precision === 'exact' ? MAX_PRECISION : precision);
  const rounding = precision === 'exact' ? undefined : new RoundingGrid(Math.min(precision, ...alsoAt));
  return {
    system,
    bound: new Bound(scale, 0.75 * lastDigit * scale[1], rounding, isOnGlobe),
    rules: source.rules,
    isComparable: isAlike && (isOnGlobe || isSameCrs(crs, source.crs)),
  };
}

/** How a geometry differs from its original's, which it is known not to be. `label` names the original. */
export function geometryDifferences(
  old: Outline,
  now: Outline,
  gauge: Gauge,
  label: () => string,
): GeometryDifference[] {
  const { system, bound, rules } = gauge;
  const type: GeometryDifference[] = old.type === now.type ? [] : [{ kind: 'type', old: old.type, new: now.type }];
  if (old.type === null || now.type === null) return type;
  if (!Number.isFinite(old.x[0] + old.y[0])) return [{ kind: 'other-crs' }];
  if (isSwapped(old, now, gauge)) return [{ kind: 'swapped' }];

  const flat = new VertexMatch(old, now, bound, { ...rules, ignoreZ: true });
  const nearMisses = flat.stray.length === 0 ? nearMissesOf(old, now, flat, gauge) : [];
  if (nearMisses.length > 0) return nearMisses;
  if (!gauge.isComparable) return [...type, { kind: 'other-crs' }];

  const counts = changedCounts(old, now, flat);
  if (isPartOf(old, now, flat, bound)) return [{ kind: 'part-of', label: label() }, ...counts];
  const gap = widestGap(old, now, bound.isOnGlobe);
  const move = moveOver(gap, old.vertices === 1 && now.vertices === 1, system);
  if (!gauge.knowsRounding && isRounded(old, now, gap, gauge)) {
    return [{ kind: 'rounded', decimals: now.decimals }, move];
  }
  const elevation = old.hasElevation === now.hasElevation ? [] : elevationChange(old, now, rules);
  const some = counts.length === 0 ? movedVertices(old, now, flat, gauge) : undefined;
  if (some) return [some, ...elevation];

  // A vertex that was put on an edge is off it by its own rounding.
  const isInPlace = bound.metresBetween(...gap.from, ...gap.to) <= bound.metresAt(...gap.to);
  const hasMoved = gap.width > 0 && (!isInPlace || flat.agrees || (counts.length === 0 && flat.stray.length > 0));
  const differences = [...type, ...(hasMoved ? [move] : []), ...counts, ...elevation];
  return differences.length > 0 ? differences : [{ kind: 'reordered' }];
}

function isSwapped(old: Outline, now: Outline, { bound, rules }: Gauge): boolean {
  const [[x, y], [east, north]] = [old.centre, now.centre];
  const isAt = (a: number, b: number): boolean => bound.metresBetween(x, y, a, b) <= bound.metresAt(a, b);
  if (!isAt(north, east)) return false;
  const agrees = (outline: Outline): boolean =>
    new VertexMatch(old, outline, bound, { ...rules, ignoreZ: true }).agrees;
  return agrees(now.transformed((a, b) => [b, a])) && !agrees(now);
}

/** Where every vertex is in its place: whether the two differ only in direction, in elevation, or in both. */
function nearMissesOf(old: Outline, now: Outline, flat: VertexMatch, { bound, rules }: Gauge): GeometryDifference[] {
  const elevation = old.hasElevation || now.hasElevation ? elevationChange(old, now, rules) : [];
  if (flat.agrees) return String(old.z) === String(now.z) ? [] : elevation;
  const agreesEitherWay = (ignoreZ: boolean): boolean =>
    new VertexMatch(old, now, bound, { ignoreZ, ignoreDirection: true }).agrees;
  if (!agreesEitherWay(true)) return [];
  return [{ kind: 'reversed' }, ...(agreesEitherWay(rules.ignoreZ) ? [] : elevation)];
}

function elevationChange(old: Outline, now: Outline, { ignoreZ }: ShapeRules): GeometryDifference[] {
  const change = !old.hasElevation ? 'added' : now.hasElevation ? 'changed' : 'dropped';
  return ignoreZ ? [] : [{ kind: 'elevation', change }];
}

function isRounded(old: Outline, now: Outline, { width }: Gap, { bound, rules }: Gauge): boolean {
  // Rounding to whole units moves no vertex as far as this.
  if (width === 0 || width >= 1 || old.parts !== now.parts) return false;
  const { decimals } = now;
  if (width >= 10 ** -decimals || decimals > MAX_PRECISION || decimals >= old.decimals) return false;
  const coarser = new Bound(bound.scale, 0, new RoundingGrid(decimals), bound.isOnGlobe);
  return new VertexMatch(old, now, coarser, { ...rules, ignoreZ: true }).agrees;
}

function changedCounts(old: Outline, now: Outline, { stray, vacated }: VertexMatch): GeometryDifference[] {
  // Vertices that rounding has merged were not removed.
  const vertices = stray.length < now.vertices ? old.vertices + stray.length - vacated.length : now.vertices;
  const arePoints = old.type === 'Point' && now.type === 'Point';
  const counts = { parts: now.parts, holes: now.holes, vertices: arePoints ? old.vertices : vertices };
  return (['parts', 'holes', 'vertices'] as const)
    .filter((kind) => old[kind] !== counts[kind])
    .map((kind) => ({ kind, old: old[kind], new: counts[kind] }));
}

/** Where a few vertices have moved and the rest are in their places. */
function movedVertices(old: Outline, now: Outline, { stray, vacated }: VertexMatch, gauge: Gauge): Move | undefined {
  const isFew = stray.length > 0 && stray.length < now.vertices && stray.length <= MOST_MOVED;
  if (!isFew || stray.length !== vacated.length || old.type !== now.type) return undefined;
  const gaps = stray.map((vertex) => {
    const to: Point = [now.x[vertex], now.y[vertex]];
    const options = vacated.map((other) => {
      const from: Point = [old.x[other], old.y[other]];
      return { from, to, width: gauge.bound.metresBetween(...from, ...to), isWidest: true };
    });
    return options.reduce((a, b) => (b.width < a.width ? b : a));
  });
  const widest = gaps.reduce((a, b) => (b.width > a.width ? b : a));
  return { ...moveOver(widest, false, gauge.system), vertices: stray.length };
}

/** Whether a feature is one part of a multi-geometry, or a piece that was clipped from a line or an area. */
export function isPartOf(old: Outline, now: Outline, { stray, missed }: VertexMatch, bound: Bound): boolean {
  if (old.vertices < 2 || now.vertices === 0 || old.type !== now.type || missed.length === 0) return false;
  if (stray.length === 0) return now.parts === 1 && old.parts > 1 && old.runs.some((run) => isWhole(run, missed, now));
  if (sizeOf(now) > LARGEST_PIECE * sizeOf(old)) return false;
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
