import * as L from 'leaflet';
import { PathKind } from '../packed-shapes';
import { longerSide } from '../scene/box';
import type { Shape } from '../scene/shape';
import { type Viewport, screenX, screenY } from '../scene/viewport';

/** A canvas is slow to dash, and at last fails to draw, what runs this many pixels off it. */
const LARGEST_UNCLIPPED = 8000;
const CLIP_MARGIN = 20;
/** A vertex nearer than this to the one before it changes nothing that can be seen. */
const FINEST_STEP = 0.7;

/** Adds a shape's lines, or its rings, to the context's path. */
export function trace(context: CanvasPath, shape: Shape, view: Viewport, kind: PathKind.Line | PathKind.Ring): void {
  const isHuge = longerSide(shape) * view.scale > LARGEST_UNCLIPPED;
  for (const path of shape.paths) {
    if (path.kind !== kind) continue;
    if (!isHuge) traceWhole(context, path.xy, view);
    else if (kind === PathKind.Line) traceClippedLine(context, onScreen(path.xy, view), view);
    else traceClippedRing(context, onScreen(path.xy, view), view);
    if (kind === PathKind.Ring) context.closePath();
  }
}

export function traceClippedLine(context: CanvasPath, points: L.Point[], view: Viewport): void {
  const bounds = clipBounds(view);
  let pen: L.Point | undefined;
  for (let i = 1; i < points.length; i++) {
    const segment = L.LineUtil.clipSegment(points[i - 1], points[i], bounds);
    if (!segment) continue;
    if (!pen?.equals(segment[0])) context.moveTo(segment[0].x, segment[0].y);
    pen = segment[1];
    context.lineTo(pen.x, pen.y);
  }
}

function traceClippedRing(context: CanvasPath, points: L.Point[], view: Viewport): void {
  L.PolyUtil.clipPolygon(points, clipBounds(view)).forEach(({ x, y }, i) =>
    i === 0 ? context.moveTo(x, y) : context.lineTo(x, y),
  );
}

function traceWhole(context: CanvasPath, xy: Float64Array, view: Viewport): void {
  let [penX, penY] = [screenX(view, xy[0]), screenY(view, xy[1])];
  context.moveTo(penX, penY);
  for (let i = 2; i < xy.length; i += 2) {
    const x = screenX(view, xy[i]);
    const y = screenY(view, xy[i + 1]);
    if (Math.abs(x - penX) + Math.abs(y - penY) >= FINEST_STEP || i === xy.length - 2) {
      context.lineTo((penX = x), (penY = y));
    }
  }
}

function onScreen(xy: Float64Array, view: Viewport): L.Point[] {
  return Array.from({ length: xy.length / 2 }, (_, i) =>
    L.point(screenX(view, xy[2 * i]), screenY(view, xy[2 * i + 1])),
  );
}

function clipBounds(view: Viewport): L.Bounds {
  return L.bounds(
    [-CLIP_MARGIN, -CLIP_MARGIN],
    [screenX(view, view.right) + CLIP_MARGIN, screenY(view, view.bottom) + CLIP_MARGIN],
  );
}
