import { type PackedPath, PathKind, fitsOnGlobe } from '../packed-shapes';
import type { Space } from '../protocol';
import { type Box, type Spot, emptyBox, extend, longerSide } from './box';
import { project } from './projection';

/** A geometry in world units, with its box. `x` and `y` are where its icon and its label go. */
export interface Shape extends Box, Spot {
  paths: PackedPath[];
  /** That of its largest path. */
  kind: PathKind;
}

/** Takes over the paths' numbers. Nothing for a geometry that is empty or cannot be in that space. */
export function shapeOf(paths: PackedPath[], space: Space): Shape | undefined {
  if (paths.length === 0 || (space.kind === 'globe' && !fitsOnGlobe(paths))) return undefined;
  const box = emptyBox();
  let largest = paths[0];
  let largestBox: Box | undefined;
  for (const path of paths) {
    project(path.xy, space);
    const own = boxOf(path.xy);
    extend(box, own.left, own.top);
    extend(box, own.right, own.bottom);
    if (!largestBox || longerSide(own) > longerSide(largestBox)) [largest, largestBox] = [path, own];
  }
  const { x, y } = (largest.kind === PathKind.Ring && spotInside(paths, largestBox!)) || spotOn(largest);
  return { left: box.left, top: box.top, right: box.right, bottom: box.bottom, x, y, paths, kind: largest.kind };
}

export function boxOf(xy: Float64Array): Box {
  const box = emptyBox();
  for (let i = 0; i < xy.length; i += 2) extend(box, xy[i], xy[i + 1]);
  return box;
}

/** Where the rings cross a level line, from the left. The inside lies between the first and second, and so on. */
export function crossingsAt(paths: PackedPath[], y: number): number[] {
  const crossings: number[] = [];
  for (const { kind, xy } of paths) {
    if (kind !== PathKind.Ring) continue;
    for (let from = xy.length - 2, to = 0; to < xy.length; from = to, to += 2) {
      if (xy[from + 1] > y === xy[to + 1] > y) continue;
      crossings.push(xy[from] + ((xy[to] - xy[from]) * (y - xy[from + 1])) / (xy[to + 1] - xy[from + 1]));
    }
  }
  return crossings.sort((a, b) => a - b);
}

/** The middle of the widest stretch of inside, half-way down a box. A centroid may lie in a bay or a hole. */
export function spotInside(paths: PackedPath[], box: Box): Spot | undefined {
  const y = (box.top + box.bottom) / 2;
  const crossings = crossingsAt(paths, y).map((x) => Math.max(box.left, Math.min(x, box.right)));
  let widest = 0;
  for (let i = 2; i < crossings.length; i += 2) {
    if (crossings[i + 1] - crossings[i] > crossings[widest + 1] - crossings[widest]) widest = i;
  }
  return crossings[widest] < crossings[widest + 1]
    ? { x: (crossings[widest] + crossings[widest + 1]) / 2, y }
    : undefined;
}

/** The first of some points, or the middle of a line's middle segment. */
function spotOn({ kind, xy }: PackedPath): Spot {
  if (kind === PathKind.Points || xy.length === 2) return { x: xy[0], y: xy[1] };
  const from = 2 * Math.floor(xy.length / 4) - 2;
  return { x: (xy[from] + xy[from + 2]) / 2, y: (xy[from + 1] + xy[from + 3]) / 2 };
}
