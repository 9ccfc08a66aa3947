import type { Point } from '../../crs/system';
import type { Outline } from './outline';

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
      if (tree.work > mostWork) {
        gap.isWidest = false;
        return;
      }
      const enough = gap.width * TOLERANCE;
      const width = tree.approach(x[i], y[i], enough);
      if (width > enough) Object.assign(gap, { width, from: [x[i], y[i]], to: [tree.foundX, tree.foundY] });
    }
  }
}

const LEAF_SIZE = 8;
const BOX = 4;
const NEIGHBOURS = [0, 1, -1, 2, -2];

/**
 * Finds the point of an outline that is nearest to another. Segments that follow one another lie together, so boxes
 * around runs of them make a tree with no sorting. On the globe, a degree of longitude is as long as it is at the point
 * asked about, which is why a general spatial index will not do.
 */
export class SegmentTree {
  /** The nearest point found by the last call of `approach`. */
  foundX = 0;
  foundY = 0;
  /** How many boxes and segments have been measured. */
  work = 0;
  private readonly firstLeaf: number;
  /** A binary tree: node `n` holds nodes `2n` and `2n + 1`. */
  private readonly boxes: Float64Array;
  private x = 0;
  private y = 0;
  private scale = 1;
  private nearest = 0;
  private leastSquare = Infinity;
  private enoughSquare = 0;

  constructor(
    private readonly outline: Outline,
    private readonly isOnGlobe: boolean,
  ) {
    const { x, y, next, vertices } = outline;
    this.firstLeaf = 2 ** Math.ceil(Math.log2(Math.ceil(vertices / LEAF_SIZE)));
    const boxes = (this.boxes = new Float64Array(2 * this.firstLeaf * BOX).fill(Infinity));
    // The upper bounds are stored negated, so that one minimum joins any two boxes.
    const widen = (cell: number, value: number): number => (boxes[cell] = Math.min(boxes[cell], value));
    for (let from = 0; from < vertices; from++) {
      const box = (this.firstLeaf + Math.floor(from / LEAF_SIZE)) * BOX;
      const to = next[from];
      widen(box, Math.min(x[from], x[to]));
      widen(box + 1, Math.min(y[from], y[to]));
      widen(box + 2, -Math.max(x[from], x[to]));
      widen(box + 3, -Math.max(y[from], y[to]));
    }
    for (let node = 2 * this.firstLeaf - 1; node > 1; node--) {
      for (let side = 0; side < BOX; side++) widen((node >> 1) * BOX + side, boxes[node * BOX + side]);
    }
  }

  /** The distance from a point to the outline or, if that is within `enough`, any distance that shows so. */
  approach(x: number, y: number, enough: number): number {
    const { vertices } = this.outline;
    this.x = x;
    this.y = y;
    this.scale = this.isOnGlobe ? Math.cos((y * Math.PI) / 180) : 1;
    this.leastSquare = Infinity;
    this.enoughSquare = enough * enough;
    // The points asked about follow an outline too, so the answer is usually beside the last one.
    const last = this.nearest;
    for (const step of NEIGHBOURS) this.measureSegment((last + step + 2 * vertices) % vertices);
    this.search(1, 0);
    return Math.sqrt(this.leastSquare);
  }

  private search(node: number, square: number): void {
    if (square >= this.leastSquare || this.leastSquare <= this.enoughSquare) return;
    if (node >= this.firstLeaf) {
      const first = (node - this.firstLeaf) * LEAF_SIZE;
      for (let i = first; i < Math.min(first + LEAF_SIZE, this.outline.vertices); i++) this.measureSegment(i);
      return;
    }
    const left = this.squareToBox(2 * node);
    const right = this.squareToBox(2 * node + 1);
    this.search(left <= right ? 2 * node : 2 * node + 1, Math.min(left, right));
    this.search(left <= right ? 2 * node + 1 : 2 * node, Math.max(left, right));
  }

  private squareToBox(node: number): number {
    const { boxes, y } = this;
    const box = node * BOX;
    this.work++;
    if (boxes[box] === Infinity) return Infinity;
    const x = this.xNear((boxes[box] - boxes[box + 2]) / 2);
    const dx = Math.max(boxes[box] - x, x + boxes[box + 2], 0) * this.scale;
    const dy = Math.max(boxes[box + 1] - y, y + boxes[box + 3], 0);
    return dx * dx + dy * dy;
  }

  private measureSegment(from: number): void {
    const { x, y, next } = this.outline;
    const { scale } = this;
    const runX = x[next[from]] - x[from];
    const runY = y[next[from]] - y[from];
    const offsetX = this.xNear(x[from] + runX / 2) - x[from];
    const offsetY = this.y - y[from];
    const projected = (offsetX * runX * scale * scale + offsetY * runY) / (runX * runX * scale * scale + runY * runY);
    const along = Math.min(Math.max(projected || 0, 0), 1);
    const square = ((offsetX - along * runX) * scale) ** 2 + (offsetY - along * runY) ** 2;
    this.work++;
    if (square >= this.leastSquare) return;
    this.leastSquare = square;
    this.nearest = from;
    this.foundX = x[from] + along * runX;
    this.foundY = y[from] + along * runY;
  }

  /** The point's longitude on the same side of the antimeridian as another. */
  private xNear(other: number): number {
    return this.isOnGlobe ? this.x + Math.round((other - this.x) / 360) * 360 : this.x;
  }
}
