import * as L from 'leaflet';
import { MARKS, needsNoAttention } from '../../documents/review/marks';
import { PathKind } from '../packed-shapes';
import { type Spot, holds, intersection } from '../scene/box';
import { type GhostInView, forEachInView, ghostsOf, hasIcon } from '../scene/frame';
import { type LabelWish, layOutLabels } from '../scene/label-layout';
import type { Drawn, Scene } from '../scene/scene';
import { spotInside } from '../scene/shape';
import { type Viewport, screenX, screenY } from '../scene/viewport';
import { viewportOf } from './canvas-layer';
import { element } from './element';

const MOST_LABELS = 80;
const STEPS_ALONG_ARROW = 8;

interface Candidate extends Omit<LabelWish, 'width'> {
  figure: Drawn;
  index: number;
}

/** The names of the features in view, when those are few. Among many, only the few that do not match are named. */
export class Labels {
  private readonly pane: HTMLElement;

  constructor(
    private readonly map: L.Map,
    private readonly scene: Scene,
  ) {
    this.pane = map.createPane('labels');
    this.pane.classList.add('leaflet-zoom-hide');
  }

  /** The feature whose label an event happened on. */
  indexOf({ target }: Event): number | undefined {
    const index = target instanceof HTMLElement ? target.closest<HTMLElement>('.place')?.dataset.index : undefined;
    return index === undefined ? undefined : Number(index);
  }

  /** Returns the features that it would name. The `highlighted` one chooses its place first. */
  redraw(highlighted: number | undefined): number[] {
    const view = viewportOf(this.map);
    const rank = ({ figure, index, hasIcon }: Candidate): number =>
      index === highlighted && hasIcon ? MARKS.length : hasIcon ? MARKS.indexOf(figure.mark) : -1;
    const candidates = this.candidatesIn(view).sort((a, b) => rank(b) - rank(a));
    const labels = candidates.map(({ figure, hasIcon }) =>
      element(
        'span',
        { class: hasIcon || figure.shape.kind !== PathKind.Ring ? 'label' : 'label area' },
        figure.label ?? '',
      ),
    );
    this.pane.replaceChildren(...candidates.map((candidate, i) => this.place(candidate, labels[i], highlighted)));

    const wishes = candidates.map((candidate, i) => ({
      ...candidate,
      width: labels[i].offsetWidth,
      isRinged: candidate.index === highlighted,
    }));
    const screen = { left: 0, top: 0, right: screenX(view, view.right), bottom: screenY(view, view.bottom) };
    const shown = candidates.map(({ figure }) => figure);
    const ghosts = ghostsOf(this.scene, view, shown).flatMap(spotsAlong);
    layOutLabels(wishes, screen, ghosts).forEach((box, i) => {
      if (!box) labels[i].hidden = true;
      else L.DomUtil.setPosition(labels[i], L.point(box.left - wishes[i].x, box.top - wishes[i].y).round());
    });
    return candidates.map(({ index }) => index);
  }

  private place({ x, y, index, figure }: Candidate, label: HTMLElement, highlighted: number | undefined): HTMLElement {
    const place = element('div', { class: 'place', 'data-index': String(index) }, label);
    place.classList.toggle('highlighted', index === highlighted);
    place.classList.toggle('missing', figure.mark === 'missing');
    L.DomUtil.setPosition(place, this.map.containerPointToLayerPoint([x, y]).round());
    return place;
  }

  private candidatesIn(whole: Viewport): Candidate[] {
    const calm: Candidate[] = [];
    const others: Candidate[] = [];
    forEachInView(this.scene, whole, (figure, index, view) => {
      const { shape, mark } = figure;
      const list = needsNoAttention(mark) ? calm : others;
      if (list.length > MOST_LABELS) return;
      const isInView = holds(view, shape.x, shape.y);
      const spot = isInView ? shape : spotInside(shape.paths, intersection(shape, view));
      if (!spot) return;
      const [x, y] = [screenX(view, spot.x), screenY(view, spot.y)];
      list.push({ figure, index, x, y, hasIcon: isInView && hasIcon(mark, shape, view) });
    });
    if (others.length > MOST_LABELS) return [];
    return others.length + calm.length > MOST_LABELS ? others : [...others, ...calm];
  }
}

/** A ghost and its arrow, as spots for labels to keep off. */
function spotsAlong({ from, to = from, moves }: GhostInView): Spot[] {
  if (moves.length > 0) return moves.flatMap((move) => [move.from, move.to]);
  return Array.from({ length: STEPS_ALONG_ARROW }, (_, step) => {
    const share = step / STEPS_ALONG_ARROW;
    return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
  });
}
