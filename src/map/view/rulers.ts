import type { Space } from '../protocol';
import { type GridLine, gridOf, scaleBarOf } from '../scene/measures';
import type { Viewport } from '../scene/viewport';
import { element } from './element';

/** The scale bar, and the grid's coordinates along the top and left edges. */
export class Rulers {
  private readonly bar = element('div', { class: 'scale-bar', role: 'img' });
  private readonly coordinates = element('div', { class: 'coordinates', 'aria-hidden': 'true' });
  readonly elements = [this.coordinates, this.bar];

  redraw(view: Viewport, space: Space): void {
    const { pixels, text } = scaleBarOf(view, space);
    this.bar.textContent = text;
    this.bar.ariaLabel = `Scale bar: ${text}`;
    this.bar.style.width = `${Math.round(pixels)}px`;
    const { columns, rows } = gridOf(view, space);
    this.coordinates.replaceChildren(...coordinates(columns, 'left'), ...coordinates(rows, 'top'));
  }
}

/** Those in the corner, where the two edges meet, are left out. */
function coordinates(lines: GridLine[], edge: 'left' | 'top'): HTMLElement[] {
  return lines
    .filter(({ at }) => at > 40)
    .map(({ at, text }) => {
      const label = element('span', { class: edge === 'left' ? 'column' : 'row' }, text);
      label.style[edge] = `${Math.round(at)}px`;
      return label;
    });
}
