import * as L from 'leaflet';
import { PathKind } from '../packed-shapes';
import { holds } from '../scene/box';
import { type GhostInView, isSpeck } from '../scene/frame';
import type { Shape } from '../scene/shape';
import { type Viewport, padded, screenX, screenY } from '../scene/viewport';
import type { Theme } from './theme';
import { trace, traceClippedLine } from './trace';

/** In pixels. */
const RING_RADIUS = 6;
const ICON_RADIUS = 9;
const ARROWHEAD = 6;
const MOST_IN_FULL = 300;
/** Past this many they are a haze, and the rest are left until the view is closer. */
const MOST_DRAWN = 5000;

/** Each original as a dashed outline, with an arrow to where its feature is now. */
export function paintGhosts(context: CanvasRenderingContext2D, ghosts: GhostInView[], theme: Theme): void {
  const isFew = ghosts.length <= MOST_IN_FULL;
  context.save();
  context.fillStyle = context.strokeStyle = theme.colour('ghost');
  context.lineWidth = isFew ? 1.3 : 1 / devicePixelRatio;
  for (let i = 0; i < ghosts.length; i += Math.ceil(ghosts.length / MOST_DRAWN)) {
    const { ghost, view } = ghosts[i];
    // A ring that an icon would hide goes round it instead.
    const radius = !isFew ? 2.5 : lengthOf(ghosts[i]) < RING_RADIUS ? ICON_RADIUS + 2 : RING_RADIUS;
    context.setLineDash(isFew ? [1.6, 3.1] : []);
    context.beginPath();
    traceAround(context, ghost, view, radius);
    context.stroke();
    context.globalAlpha = 0.18;
    if (ghost.kind === PathKind.Points) context.fill();
    context.globalAlpha = 1;
    context.setLineDash([]);
    context.beginPath();
    traceArrow(context, ghosts[i], isFew);
    context.stroke();
  }
  context.restore();
}

/** A shape's lines and rings, and a circle round each part of it that is drawn as an icon. */
export function traceAround(context: CanvasPath, shape: Shape, view: Viewport, radius: number): void {
  const area = padded(view, radius);
  const circle = (x: number, y: number): void => {
    if (!holds(area, x, y)) return;
    context.moveTo(screenX(view, x) + radius, screenY(view, y));
    context.arc(screenX(view, x), screenY(view, y), radius, 0, 2 * Math.PI);
  };
  if (isSpeck(shape, view)) return circle(shape.x, shape.y);
  trace(context, shape, view, PathKind.Line);
  trace(context, shape, view, PathKind.Ring);
  for (const { kind, xy } of shape.paths) {
    for (let i = 0; kind === PathKind.Points && i < xy.length; i += 2) circle(xy[i], xy[i + 1]);
  }
}

function lengthOf({ from, to }: GhostInView): number {
  return to ? Math.hypot(to.x - from.x, to.y - from.y) : Infinity;
}

function traceArrow(context: CanvasPath, ghost: GhostInView, hasHead: boolean): void {
  const { from, to, view } = ghost;
  const length = lengthOf(ghost);
  const stopsShort = hasHead ? ICON_RADIUS : 0;
  if (!to || length <= stopsShort) return;
  const along = L.point(to.x - from.x, to.y - from.y).divideBy(length);
  const tip = L.point(to).subtract(along.multiplyBy(stopsShort));
  traceClippedLine(context, [L.point(from), tip], view);
  if (!hasHead || length < stopsShort + ARROWHEAD + RING_RADIUS) return;
  const back = tip.subtract(along.multiplyBy(ARROWHEAD));
  const across = L.point(-along.y, along.x).multiplyBy(ARROWHEAD * 0.55);
  traceClippedLine(context, [back.add(across), tip, back.subtract(across)], view);
}
