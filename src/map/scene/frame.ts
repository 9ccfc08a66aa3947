import { MARKS, type Mark, needsNoAttention } from '../../documents/review/marks';
import { PathKind } from '../packed-shapes';
import { type Spot, holds, longerSide, overlap } from './box';
import { WORLD_WIDTH } from './projection';
import type { Drawn, Scene } from './scene';
import type { Shape } from './shape';
import { type Viewport, copiesOf, padded, screenX, screenY } from './viewport';

/** A line or area smaller than this many pixels is drawn as an icon, so that no feature is too small to find. */
const SMALLEST_OUTLINE = 3;
/** Icons whose middle is this near the view still reach into it. */
const OVERHANG = 24;

/** One mark's part of a frame. Layers go from best to worst, so that what needs attention is on top. */
export interface PaintLayer {
  mark: Mark;
  /** The lines and areas, each with the copy of the world that it is seen in. */
  outlines: { shape: Shape; view: Viewport }[];
  /** x and y on the screen of each icon, in turn. */
  icons: number[];
  /** The same for the icons that say the status of a line or area. */
  badges: number[];
}

export interface GhostInView {
  ghost: Shape;
  view: Viewport;
  /** On the screen: where it was, and where it is now. */
  from: Spot;
  to: Spot | undefined;
  /** The vertices that moved, where only some did. */
  moves: { from: Spot; to: Spot }[];
}

export function isSpeck(shape: Shape, view: Viewport): boolean {
  return shape.kind !== PathKind.Points && longerSide(shape) * view.scale < SMALLEST_OUTLINE;
}

/** Calls `visit` for each feature whose box is in view, once for each copy of the world that it is seen in. */
export function forEachInView(
  scene: Scene,
  whole: Viewport,
  visit: (figure: Drawn, index: number, view: Viewport) => void,
): void {
  const { figures } = scene;
  for (const view of copiesOf(whole, scene.space)) {
    const area = padded(view, OVERHANG);
    for (let index = 0; index < figures.length; index++) {
      const figure = figures[index];
      if (figure.shape && overlap(figure.shape, area) && scene.isDrawn(figure)) visit(figure, index, view);
    }
  }
}

export function paintLayersOf(scene: Scene, whole: Viewport): PaintLayer[] {
  const layers = new Map(
    MARKS.map((mark): [Mark, PaintLayer] => [mark, { mark, outlines: [], icons: [], badges: [] }]),
  );
  forEachInView(scene, whole, ({ mark, shape }, _, view) => {
    const { outlines, icons, badges } = layers.get(mark)!;
    if (isSpeck(shape, view) || longerSide(shape) === 0) {
      icons.push(screenX(view, shape.x), screenY(view, shape.y));
      return;
    }
    if (shape.paths.some(({ kind }) => kind !== PathKind.Points)) outlines.push({ shape, view });
    if (hasBadge(mark, shape)) badges.push(screenX(view, shape.x), screenY(view, shape.y));
    const area = padded(view, OVERHANG);
    for (const { kind, xy } of shape.paths) {
      for (let i = 0; kind === PathKind.Points && i < xy.length; i += 2) {
        if (holds(area, xy[i], xy[i + 1])) icons.push(screenX(view, xy[i]), screenY(view, xy[i + 1]));
      }
    }
  });
  return [...layers.values()];
}

export function hasBadge(mark: Mark, shape: Shape): boolean {
  return shape.kind !== PathKind.Points && !needsNoAttention(mark);
}

/** Whether there is an icon at the shape's own spot. */
export function hasIcon(mark: Mark, shape: Shape, view: Viewport): boolean {
  return shape.kind === PathKind.Points || !needsNoAttention(mark) || isSpeck(shape, view);
}

/** The ghosts that are in view, or whose way to their feature may cross it. */
export function ghostsOf(scene: Scene, whole: Viewport, figures = scene.figures): GhostInView[] {
  const found: GhostInView[] = [];
  const haunted = figures.filter((figure) => scene.shownGhost(figure));
  for (const view of copiesOf(whole, scene.space)) {
    const area = padded(view, OVERHANG);
    const onScreen = (x: number, y: number): Spot => ({ x: screenX(view, x), y: screenY(view, y) });
    for (const figure of haunted) {
      const ghost = figure.ghost!;
      const { x: ownX, y } = figure.shape ?? ghost;
      // The short way round.
      const x = scene.space.kind === 'globe' ? ownX - Math.round((ownX - ghost.x) / WORLD_WIDTH) * WORLD_WIDTH : ownX;
      const [left, right] = [Math.min(ghost.left, x), Math.max(ghost.right, x)];
      const reach = { left, right, top: Math.min(ghost.top, y), bottom: Math.max(ghost.bottom, y) };
      if (!overlap(reach, area) && !(figure.moves && overlap(figure.moves, area))) continue;
      const moves = (figure.moves?.paths ?? []).map(({ xy }) => ({
        from: onScreen(xy[0], xy[1]),
        to: onScreen(xy[2], xy[3]),
      }));
      found.push({ ghost, view, from: onScreen(ghost.x, ghost.y), to: figure.shape && onScreen(x, y), moves });
    }
  }
  return found;
}
