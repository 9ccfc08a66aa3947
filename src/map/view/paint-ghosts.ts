import * as L from 'leaflet';
import { PathKind } from '../packed-shapes';
import { type Spot, holds } from '../scene/box';
import { type GhostInView, isSpeck } from '../scene/frame';
import type { Shape } from '../scene/shape';
import { type Viewport, padded, screenX, screenY } from '../scene/viewport';
import type { Theme } from './theme';
import { trace, traceClippedLine } from './trace';

/** In pixels. */
const RING_RADIUS = 6;
const ICON_RADIUS = 9;
const VERTEX_RADIUS = 6;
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
    if (ghosts[i].moves.length > 0) continue;
    context.beginPath();
    traceArrow(context, ghosts[i], isFew ? ICON_RADIUS : 0);
    context.stroke();
  }
  if (isFew) for (const ghost of ghosts) paintMoves(context, ghost, theme);
  context.restore();
}

/** A target on each vertex that moved, which can be found at any zoom, and an arrow from where it was. */
function paintMoves(context: CanvasRenderingContext2D, { moves, ghost, view }: GhostInView, theme: Theme): void {
  const circle = ({ x, y }: Spot, radius: number, fill: string, stroke: string): void => {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fillStyle = fill;
    context.fill();
    context.strokeStyle = stroke;
    context.stroke();
  };
  for (const { from, to } of isSpeck(ghost, view) ? [] : moves) {
    context.strokeStyle = theme.colour('ghost');
    context.beginPath();
    traceArrow(context, { from, to, view }, VERTEX_RADIUS + 2);
    context.stroke();
    circle(from, 3, theme.colour('land'), theme.colour('ghost'));
    circle(to, VERTEX_RADIUS, theme.colour('land'), theme.colour('ghost'));
    circle(to, 2.5, theme.colour('changed'), theme.colour('changed'));
  }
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

type Way = Pick<GhostInView, 'from' | 'to' | 'view'>;

function lengthOf({ from, to }: Way): number {
  return to ? Math.hypot(to.x - from.x, to.y - from.y) : Infinity;
}

/** It has a head only if it stops short, at the edge of what it points to. */
function traceArrow(context: CanvasPath, way: Way, stopsShort: number): void {
  const { from, to, view } = way;
  const length = lengthOf(way);
  if (!to || length <= stopsShort) return;
  const along = L.point(to.x - from.x, to.y - from.y).divideBy(length);
  const tip = L.point(to).subtract(along.multiplyBy(stopsShort));
  traceClippedLine(context, [L.point(from), tip], view);
  if (stopsShort === 0 || length < stopsShort + ARROWHEAD + RING_RADIUS) return;
  const back = tip.subtract(along.multiplyBy(ARROWHEAD));
  const across = L.point(-along.y, along.x).multiplyBy(ARROWHEAD * 0.55);
  traceClippedLine(context, [back.add(across), tip, back.subtract(across)], view);
}
