import type { Description, FromMap, PageSettings, Space, ToMap, Wording } from '../protocol';
import { openingExtentOf } from '../scene/extent';
import { type Filter, Scene } from '../scene/scene';
import type { Pose } from './camera';
import { Card } from './card';
import { element } from './element';
import { Legend } from './legend';
import { MapView } from './map-view';
import { Theme } from './theme';

/** What outlasts the page, which is loaded again when the tiles change or it moves to another window. */
interface Saved {
  hidden: Filter[];
  view?: { space: Space; pose: Pose };
}

export interface Editor {
  postMessage(message: FromMap): void;
  getState(): Saved | undefined;
  setState(state: Saved): void;
}

/** The whole page: it builds the parts, and acts on what the extension says. */
export class Page {
  private readonly theme: Theme;
  private readonly hidden: Set<Filter>;
  private readonly legend: Legend;
  private readonly card: Card;
  private readonly stage = element('div', { class: 'stage' });
  private readonly notice = element('p', { class: 'notice', role: 'status' });
  private scene: Scene | undefined;
  private view: MapView | undefined;
  /** Set once there has been something to look at, after which only the user moves the view. */
  private savedView: Saved['view'];
  /** Changes wait for their commit, so that no frame shows half of them. */
  private pending: Extract<ToMap, { kind: 'reset' | 'splice' | 'ghosts' }>[] = [];
  private drawing = 0;
  private wording: Wording = { noun: 'feature' };
  private readonly labelsAskedFor = new Set<number>();
  private described: Description | undefined;

  constructor(
    private readonly editor: Editor,
    private readonly settings: PageSettings,
  ) {
    const saved = editor.getState();
    this.hidden = new Set(saved?.hidden);
    this.savedView = saved?.view;
    this.theme = new Theme(settings.icons);
    this.theme.addEventListener('change', () => this.view?.redraw('backdrop'));
    this.card = new Card(this.theme, (part) => this.view?.zoomToHighlighted(part));
    this.legend = new Legend(this.hidden, this.theme, () => {
      this.view?.redraw('features');
      this.save();
    });
    document.body.append(this.notice, element('main', {}, this.stage, this.card.element), this.legend.element);
  }

  receive(message: ToMap): void {
    switch (message.kind) {
      case 'reset':
        // A page that has just loaded may have been sent the tail of what was meant for the one before it.
        this.pending = [message];
        return;
      case 'splice':
        this.pending.push(message);
        return;
      case 'commit':
        this.wording = message.wording;
        return this.commit(message.drawing);
      case 'ghosts':
        if (this.pending.length > 0) {
          this.pending.push(message);
          return;
        }
        this.scene!.setGhosts(message);
        this.legend.show(this.scene!.tally(), this.wording);
        this.showCard();
        return this.view!.redraw('features');
      case 'labels':
        for (const [index, label] of message.labels) this.scene!.figures[index].label = label;
        return this.view!.redraw('labels');
      case 'cursor':
        this.described = message.feature;
        this.showCard();
        return this.view!.highlight(message.feature?.index, message.bringsIntoView);
      case 'notice':
        if (this.notice.textContent !== message.text) this.notice.textContent = message.text;
    }
  }

  private commit(drawing: number): void {
    this.drawing = drawing;
    this.labelsAskedFor.clear();
    this.view?.forgetHover();
    for (const change of this.pending.splice(0)) {
      if (change.kind === 'splice') this.scene!.splice(change);
      else if (change.kind === 'ghosts') this.scene!.setGhosts(change);
      else if (this.scene && isSameSpace(this.scene.space, change.space)) this.scene.figures = [];
      else this.startScene(change.space);
    }
    const scene = this.scene!;
    // The legend goes first, because its height decides the map's.
    this.legend.show(scene.tally(), this.wording);
    this.view ??= this.startView(scene);
    const opening = this.savedView ? undefined : openingExtentOf(scene);
    if (opening) {
      this.view.camera.fit(opening);
      this.savedView = { space: scene.space, pose: this.view.camera.pose };
    }
    this.view.redraw('features');
    this.save();
  }

  private startScene(space: Space): void {
    this.view?.dispose();
    this.view = undefined;
    this.scene = new Scene(space, this.hidden);
    if (this.savedView && !isSameSpace(this.savedView.space, space)) this.savedView = undefined;
  }

  private startView(scene: Scene): MapView {
    const pose = this.savedView?.pose;
    const view = new MapView(this.stage, scene, this.theme, this.settings.tiles, {
      onClick: (index) => this.editor.postMessage({ kind: 'reveal', drawing: this.drawing, index }),
      onMove: () => this.save(),
      wantLabels: (indexes) => this.askForLabels(indexes),
    });
    if (pose) view.camera.pose = pose;
    return view;
  }

  private askForLabels(wanted: number[]): void {
    const { figures } = this.scene!;
    const indexes = wanted.filter((index) => figures[index].label === undefined && !this.labelsAskedFor.has(index));
    for (const index of indexes) this.labelsAskedFor.add(index);
    if (indexes.length > 0) this.editor.postMessage({ kind: 'label', drawing: this.drawing, indexes });
  }

  private showCard(): void {
    const figure = this.described && this.scene!.figures[this.described.index];
    if (figure) this.card.show(this.described!, figure);
    else this.card.hide();
  }

  private save(): void {
    if (this.savedView && this.view) this.savedView.pose = this.view.camera.pose;
    this.editor.setState({ hidden: [...this.hidden], view: this.savedView });
  }
}

function isSameSpace(a: Space, b: Space): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
