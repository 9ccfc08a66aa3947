import { MARKS } from '../../documents/review/marks';
import { PathKind } from '../packed-shapes';
import { type Spot, boxAround, overlap } from './box';
import { hasBadge, isSpeck } from './frame';
import type { Scene } from './scene';
import { type Shape, crossingsAt } from './shape';
import { type Viewport, copiesOf } from './viewport';

/** In pixels. */
const ICON_REACH = 11;
const LINE_REACH = 5;
/** Of icons that overlap, the worse is on top, so each step down `MARKS` counts as this much nearer. */
const PIXELS_PER_MARK = 0.5;

/** Icons lie over lines, and lines over areas. */
const enum Level {
  Icon,
  GhostIcon,
  Line,
  Area,
  Nothing,
}

/** Lower is better: first the level, then the distance or, for an area, its size. */
type Score = [level: Level, measure: number];

/** The feature that a click on a spot of the world is meant for. A ghost stands for its feature. */
export function featureAt(scene: Scene, spot: Spot, scale: number): number | undefined {
  let best: Score = [Level.Nothing, 0];
  let found: number | undefined;
  const consider = (index: number, score: Score): void => {
    if (score[0] === Level.Nothing || score[0] > best[0] || (score[0] === best[0] && score[1] > best[1])) return;
    [best, found] = [score, index];
  };
  for (const near of copiesOf({ ...boxAround(spot, ICON_REACH / scale), scale }, scene.space)) {
    const at = { x: (near.left + near.right) / 2, y: spot.y };
    scene.figures.forEach((figure, index) => {
      const { shape, ghost, mark } = figure;
      if (shape && overlap(shape, near) && scene.isDrawn(figure)) {
        const [level, measure] = scoreOf(shape, at, near, hasBadge(mark, shape));
        consider(index, [level, level === Level.Icon ? measure - MARKS.indexOf(mark) * PIXELS_PER_MARK : measure]);
      }
      if (ghost && overlap(ghost, near) && scene.shownGhost(figure)) {
        const [level, measure] = scoreOf(ghost, at, near, false);
        consider(index, level === Level.Icon ? [Level.GhostIcon, measure] : [Math.max(level, Level.Area), Infinity]);
      }
    });
  }
  return found;
}

function scoreOf(shape: Shape, at: Spot, near: Viewport, isBadged: boolean): Score {
  let toIcon = isBadged || isSpeck(shape, near) ? Math.hypot(shape.x - at.x, shape.y - at.y) : Infinity;
  let [toLine, toRing] = [Infinity, Infinity];
  for (const { kind, xy } of shape.paths) {
    for (let i = 0; i < xy.length; i += 2) {
      if (kind === PathKind.Points) toIcon = Math.min(toIcon, Math.hypot(xy[i] - at.x, xy[i + 1] - at.y));
      else if (kind === PathKind.Line) toLine = Math.min(toLine, distanceToSegment(at, xy, i));
      else toRing = Math.min(toRing, distanceToSegment(at, xy, i));
    }
  }
  if (toIcon * near.scale <= ICON_REACH) return [Level.Icon, toIcon * near.scale];
  if (toLine * near.scale <= LINE_REACH) return [Level.Line, toLine];
  const isInside = crossingsAt(shape.paths, at.y).filter((x) => x < at.x).length % 2 === 1;
  if (isInside) return [Level.Area, (shape.right - shape.left) * (shape.bottom - shape.top)];
  return [toRing * near.scale <= LINE_REACH ? Level.Area : Level.Nothing, Infinity];
}

/** To the segment that ends at a position. */
function distanceToSegment({ x, y }: Spot, xy: Float64Array, end: number): number {
  const start = Math.max(end - 2, 0);
  const [dx, dy] = [xy[end] - xy[start], xy[end + 1] - xy[start + 1]];
  const along = ((x - xy[start]) * dx + (y - xy[start + 1]) * dy) / (dx * dx + dy * dy) || 0;
  const share = Math.max(0, Math.min(along, 1));
  return Math.hypot(xy[start] + share * dx - x, xy[start + 1] + share * dy - y);
}
