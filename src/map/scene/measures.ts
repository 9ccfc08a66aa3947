// The scale bar and the grid, which make a view with no coast in it read as a map.
import type { Space } from '../protocol';
import { WORLD_WIDTH, latitudeOf, longitudeOf, xOfLongitude, yOfLatitude } from './projection';
import { type Viewport, screenX, screenY } from './viewport';

const EQUATOR_METRES = 40_075_016.686;
const LONGEST_BAR = 110;
const WIDEST_GRID = 300;
const MOST_GRID_LINES = 100;
const FIGURES = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 12 });

export interface ScaleBar {
  pixels: number;
  text: string;
}

export interface GridLine {
  /** On the screen. */
  at: number;
  text: string;
}

/** True at the middle of the view. */
export function scaleBarOf(view: Viewport, space: Space): ScaleBar {
  const latitude = latitudeOf(Math.max(0, Math.min((view.top + view.bottom) / 2, WORLD_WIDTH)));
  const perUnit = space.kind === 'globe' ? (EQUATOR_METRES / WORLD_WIDTH) * Math.cos((latitude * Math.PI) / 180) : 1;
  const perPixel = perUnit / view.scale;
  const length = roundDown(LONGEST_BAR * perPixel);
  const pixels = length / perPixel;
  if (space.kind === 'plane') {
    return { pixels, text: `${figure(length)} map ${length === 1 ? 'unit' : 'units'}` };
  }
  if (length >= 1000) return { pixels, text: `${figure(length / 1000)} km` };
  return { pixels, text: length >= 1 ? `${figure(length)} m` : `${figure(length * 100)} cm` };
}

export function gridOf(view: Viewport, space: Space): { columns: GridLine[]; rows: GridLine[] } {
  if (space.kind === 'plane') {
    const step = roundDown(WIDEST_GRID / view.scale);
    return {
      columns: multiples(step, view.left, view.right).map((x) => ({ at: screenX(view, x), text: figure(x) })),
      rows: multiples(step, -view.bottom, -view.top).map((y) => ({ at: screenY(view, -y), text: figure(y) })),
    };
  }
  const widest = ((WIDEST_GRID / view.scale) * 360) / WORLD_WIDTH;
  // Steps that go into 180, so that each copy of the world has the same lines.
  const step = widest >= 60 ? 60 : roundDown(Math.min(widest, 20));
  const [south, north] = [view.bottom, view.top].map((y) => latitudeOf(Math.max(0, Math.min(y, WORLD_WIDTH))));
  return {
    columns: multiples(step, longitudeOf(view.left), longitudeOf(view.right)).map((longitude) => ({
      at: screenX(view, xOfLongitude(longitude)),
      text: degrees(longitude - Math.round(longitude / 360) * 360, 'E', 'W'),
    })),
    rows: multiples(step, south, north).map((latitude) => ({
      at: screenY(view, yOfLatitude(latitude)),
      text: degrees(latitude, 'N', 'S'),
    })),
  };
}

/** To 1, 2 or 5 times a power of ten. */
function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((digit) => digit * power <= value) ?? 1);
}

function multiples(step: number, from: number, to: number): number[] {
  const first = Math.ceil(from / step);
  const length = Math.min(Math.floor(to / step) - first + 1, MOST_GRID_LINES);
  return Array.from({ length }, (_, i) => (first + i) * step);
}

function degrees(value: number, positive: string, negative: string): string {
  const size = figure(Math.abs(value));
  return `${size}°${size === '0' || size === '180' ? '' : value > 0 ? positive : negative}`;
}

/** Without the noise that a multiple of 0.1 has in binary. */
function figure(value: number): string {
  return FIGURES.format(value || 0);
}
