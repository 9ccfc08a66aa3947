import * as L from 'leaflet';
import type { Viewport } from '../scene/viewport';
import { element } from './element';

/** How many pixels are drawn past each edge, so that a drag does not at once uncover a blank. */
const MARGIN = 160;

export type Paint = (context: CanvasRenderingContext2D, view: Viewport) => void;

/** What a map shows, and `margin` pixels more. */
export function viewportOf(map: L.Map, margin = 0): Viewport {
  const scale = 2 ** map.getZoom();
  const { min, max } = map.getPixelBounds() as Required<L.Bounds>;
  const [left, top, right, bottom] = [min.x - margin, min.y - margin, max.x + margin, max.y + margin];
  return { left: left / scale, top: top / scale, right: right / scale, bottom: bottom / scale, scale };
}

/**
 * One canvas that Leaflet moves and stretches during a gesture, and that is painted afresh after it. Leaflet's own
 * vector layers make several objects for each feature, which is too slow for 100,000.
 */
export class CanvasLayer {
  private readonly canvas = element('canvas', { class: 'leaflet-zoom-animated' });
  private painted: Viewport | undefined;

  constructor(
    private readonly map: L.Map,
    pane: string,
    private readonly paint: Paint,
  ) {
    map.createPane(pane).append(this.canvas);
    map.on('zoomanim', ({ center, zoom }) => this.stretch(center, zoom));
    map.on('zoom', () => this.stretch(map.getCenter(), map.getZoom()));
  }

  redraw(): void {
    const { canvas, map } = this;
    const size = map.getSize().add([2 * MARGIN, 2 * MARGIN]);
    // Setting a canvas's size also clears it.
    canvas.width = Math.round(size.x * devicePixelRatio);
    canvas.height = Math.round(size.y * devicePixelRatio);
    canvas.style.width = `${size.x}px`;
    canvas.style.height = `${size.y}px`;
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([-MARGIN, -MARGIN]));
    const context = canvas.getContext('2d')!;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = context.lineCap = 'round';
    this.paint(context, (this.painted = viewportOf(map, MARGIN)));
  }

  private stretch(centre: L.LatLng, zoom: number): void {
    const { map, painted } = this;
    if (!painted) return;
    const scale = 2 ** zoom;
    const corner = L.point(painted.left, painted.top).multiplyBy(scale).subtract(map.project(centre, zoom));
    const onScreen = corner.add(map.getSize().divideBy(2));
    L.DomUtil.setTransform(this.canvas, map.containerPointToLayerPoint(onScreen), scale / painted.scale);
  }
}
