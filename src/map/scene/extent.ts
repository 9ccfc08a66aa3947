import { needsNoAttention } from '../../documents/review/marks';
import { PathKind } from '../packed-shapes';
import type { Space } from '../protocol';
import { type Box, emptyBox, extend, longerSide, overlap } from './box';
import { WORLD_WIDTH } from './projection';
import type { Figure, Scene } from './scene';
import { type Shape, boxOf } from './shape';

const DEGREE = WORLD_WIDTH / 360;
/** Data that leaves no wider gap than this is of the whole world, which people expect to start at the antimeridian. */
const LEAST_OCEAN_DEGREES = 100;
/** How much closer than the whole of the data the first view may be. */
const MOST_CLOSER = 3;

/**
 * The box to look at first. Areas that only surround the rest, as counties do their towns, may run off its
 * edges, which leaves room to tell the rest apart.
 */
export function openingExtentOf(scene: Scene): Box | undefined {
  const { space } = scene;
  const figures = scene.subjects;
  const isSetting = ({ mark, shape }: Figure): boolean => needsNoAttention(mark) && shape?.kind === PathKind.Ring;
  const whole = extentOf(scene.shapesOf(figures), space);
  const settings = scene.shapesOf(figures.filter(isSetting));
  const subjects = settings.length > 0 ? scene.shapesOf(figures.filter((figure) => !isSetting(figure))) : [];
  if (!whole || !subjects.some(({ kind }) => kind === PathKind.Points)) return whole;

  const close = union(subjects);
  const slack = Math.max(longerSide(whole) / MOST_CLOSER - (close.right - close.left), 0) / 2;
  const box = { ...close, left: close.left - slack, right: close.right + slack };
  return longerSide(box) < longerSide(whole) && settings.every((shape) => overlap(shape, close)) ? box : whole;
}

/** The box to look at for these shapes. On the globe it may span the antimeridian, as for Fiji or Alaska. */
export function extentOf(shapes: Shape[], space: Space): Box | undefined {
  if (shapes.length === 0) return undefined;
  const whole = union(shapes);
  if (space.kind === 'plane' || whole.right - whole.left < WORLD_WIDTH / 2) return whole;

  const parts: Box[] = [];
  for (const shape of shapes) {
    if (shape.right - shape.left < WORLD_WIDTH / 2) parts.push(shape);
    else for (const { xy } of shape.paths) parts.push(boxOf(xy));
  }
  const west = endOfWidestGap(parts);
  if (west === undefined) return whole;
  return union(
    parts.map(({ left, top, right, bottom }) => {
      const shift = -Math.floor((left - west) / WORLD_WIDTH) * WORLD_WIDTH;
      return { left: left + shift, top, right: right + shift, bottom };
    }),
  );
}

function union(boxes: Box[]): Box {
  const all = emptyBox();
  for (const { left, top, right, bottom } of boxes) {
    extend(all, left, top);
    extend(all, right, bottom);
  }
  return all;
}

/** A place in the widest run of meridians that touch no box, if that run is wide enough. */
function endOfWidestGap(boxes: Box[]): number | undefined {
  const isTaken = new Uint8Array(360);
  for (const { left, right } of boxes) {
    for (let degree = Math.floor(left / DEGREE); degree <= right / DEGREE; degree++) isTaken[(degree + 360) % 360] = 1;
  }
  let [run, widest, end] = [0, 0, 0];
  for (let degree = 0; degree < 720; degree++) {
    run = isTaken[degree % 360] ? 0 : run + 1;
    if (run > widest) [widest, end] = [run, degree % 360];
  }
  return widest >= LEAST_OCEAN_DEGREES ? end * DEGREE : undefined;
}
