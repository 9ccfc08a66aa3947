import type { Space } from '../protocol';
import type { Box } from './box';
import { WORLD_WIDTH, xOfLongitude } from './projection';

/** A part of the world, in world units, drawn at `scale` pixels to a unit from its top left corner. */
export interface Viewport extends Box {
  scale: number;
}

const [WESTMOST, EASTMOST] = [xOfLongitude(-360), xOfLongitude(360)];

/** The globe repeats to the east and west. Drawing through each of these puts every copy in its place. */
export function copiesOf(view: Viewport, space: Space): Viewport[] {
  if (space.kind === 'plane') return [view];
  const copies: Viewport[] = [];
  for (
    let turn = Math.ceil((WESTMOST - view.right) / WORLD_WIDTH);
    view.left + turn * WORLD_WIDTH <= EASTMOST;
    turn++
  ) {
    copies.push({ ...view, left: view.left + turn * WORLD_WIDTH, right: view.right + turn * WORLD_WIDTH });
  }
  return copies;
}

/** What a viewport shows, and so many pixels more on every side. */
export function padded(view: Viewport, pixels: number): Box {
  const reach = pixels / view.scale;
  return { left: view.left - reach, top: view.top - reach, right: view.right + reach, bottom: view.bottom + reach };
}

export function screenX(view: Viewport, x: number): number {
  return (x - view.left) * view.scale;
}

export function screenY(view: Viewport, y: number): number {
  return (y - view.top) * view.scale;
}
