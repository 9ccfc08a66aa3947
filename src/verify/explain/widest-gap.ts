import type { Outline } from './outline';
import { SegmentTree } from './segment-tree';

export type Point = [x: number, y: number];

export interface Gap {
  from: Point;
  to: Point;
  /** In the units of the coordinates. */
  width: number;
  /** False if the search was given up, when there may be a wider one. */
  isWidest: boolean;
}

// A gap no wider than this share over the widest so far need not be measured, as three digits are shown.
const TOLERANCE = 1.0005;
const FIRST_LOOKS = 64;
const WORK_PER_VERTEX = 60;
const LEAST_WORK = 1_000_000;

/** The farthest that a vertex of either outline is from the other outline: their Hausdorff distance, in linear time. */
export function widestGap(a: Outline, b: Outline, isOnGlobe: boolean): Gap {
  const gap: Gap = { from: [a.x[0], a.y[0]], to: [a.x[0], a.y[0]], width: 0, isWidest: true };
  const mostWork = LEAST_WORK + WORK_PER_VERTEX * (a.vertices + b.vertices);
  widen(gap, a, new SegmentTree(b, isOnGlobe), mostWork);
  widen(gap, b, new SegmentTree(a, isOnGlobe), mostWork);
  return gap;
}

function widen(gap: Gap, { x, y, vertices }: Outline, tree: SegmentTree, mostWork: number): void {
  // A few vertices from all round come first: the wider the gap found, the sooner each other search can stop.
  for (const stride of new Set([Math.ceil(vertices / FIRST_LOOKS), 1])) {
    for (let i = 0; i < vertices; i += stride) {
      if (tree.work > mostWork) return void (gap.isWidest = false);
      const enough = gap.width * TOLERANCE;
      const width = tree.approach(x[i], y[i], enough);
      if (width > enough) Object.assign(gap, { width, from: [x[i], y[i]], to: [tree.foundX, tree.foundY] });
    }
  }
}
