import { PathKind } from '../packed-shapes';
import { ghostsOf, hasIcon, isSpeck } from '../scene/frame';
import type { Figure, Scene } from '../scene/scene';
import { type Viewport, copiesOf, screenX, screenY } from '../scene/viewport';
import { FULL_ICON, stamp } from './paint-features';
import { paintGhosts, traceAround } from './paint-ghosts';
import type { Theme } from './theme';
import { trace } from './trace';

const RADIUS = 17;
const STROKES = [
  { width: 7, alpha: 0.18 },
  { width: 1.6, alpha: 1 },
];

/** A ring round a feature's points and a glow along its lines, with its ghost and its icon brought to the top. */
export function paintHighlight(
  context: CanvasRenderingContext2D,
  whole: Viewport,
  figure: Figure,
  scene: Scene,
  theme: Theme,
): void {
  const { shape, mark } = figure;
  const views = copiesOf(whole, scene.space);
  context.fillStyle = context.strokeStyle = theme.colour('highlight');
  if (shape) {
    context.beginPath();
    for (const view of views) if (!isSpeck(shape, view)) trace(context, shape, view, PathKind.Ring);
    context.globalAlpha = 0.12;
    context.fill('evenodd');
    context.beginPath();
    for (const view of views) traceAround(context, shape, view, RADIUS);
    for (const { width, alpha } of STROKES) {
      context.lineWidth = width;
      context.globalAlpha = alpha;
      context.stroke();
    }
  }
  paintGhosts(context, ghostsOf(scene, whole, [figure]), theme);
  if (!shape || !hasIcon(mark, shape, whole)) return;
  const sprite = theme.sprite(mark, FULL_ICON, true);
  context.resetTransform();
  for (const view of views) stamp(context, sprite, screenX(view, shape.x), screenY(view, shape.y));
}
