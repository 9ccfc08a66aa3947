import atlas from 'world-atlas/countries-50m.json';
import { PathKind } from '../packed-shapes';
import type { Space } from '../protocol';
import { longerSide, overlap } from '../scene/box';
import { gridOf } from '../scene/measures';
import { type Atlas, type Outlines, outlinesOf } from '../scene/outlines';
import type { Shape } from '../scene/shape';
import { type Viewport, copiesOf, screenX, screenY } from '../scene/viewport';
import type { Theme } from './theme';
import { trace } from './trace';

/** The outlines are out by a kilometre or more, which would put a harbour town in the sea. They fade between these zooms. */
const FADES_FROM = 9;
const FADED_AT = 12;

let outlines: Outlines | undefined;

export function paintBackdrop(context: CanvasRenderingContext2D, view: Viewport, space: Space, theme: Theme): void {
  const [width, height] = [screenX(view, view.right), screenY(view, view.bottom)];
  const fade = (Math.log2(view.scale) - FADES_FROM) / (FADED_AT - FADES_FROM);
  if (space.kind === 'globe' && fade < 1) {
    context.fillStyle = theme.colour('water');
    context.fillRect(0, 0, width, height);
    paintWorld(context, view, theme);
    context.globalAlpha = Math.max(fade, 0);
    context.fillStyle = theme.colour('land');
    context.fillRect(0, 0, width, height);
    context.globalAlpha = 1;
  }
  context.fillStyle = theme.colour('grid');
  const { columns, rows } = gridOf(view, space);
  for (const { at } of columns) context.fillRect(Math.round(at), 0, 1, height);
  for (const { at } of rows) context.fillRect(0, Math.round(at), width, 1);
}

function paintWorld(context: CanvasRenderingContext2D, whole: Viewport, theme: Theme): void {
  const { land, borders } = (outlines ??= outlinesOf(atlas as unknown as Atlas));
  const eachInView = (shapes: Shape[], kind: PathKind.Line | PathKind.Ring, draw: () => void): void => {
    for (const view of copiesOf(whole, { kind: 'globe' })) {
      for (const shape of shapes) {
        if (!overlap(shape, view) || longerSide(shape) * view.scale < 1) continue;
        context.beginPath();
        trace(context, shape, view, kind);
        draw();
      }
    }
  };
  context.fillStyle = theme.colour('land');
  context.strokeStyle = theme.colour('coast');
  // A line no wider than one of the screen's pixels is many times quicker to draw.
  context.lineWidth = 1 / devicePixelRatio;
  eachInView(land, PathKind.Ring, () => {
    context.fill('evenodd');
    context.stroke();
  });
  context.strokeStyle = theme.colour('border');
  eachInView(borders, PathKind.Line, () => context.stroke());
}
