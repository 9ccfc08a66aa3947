import type { Path } from '../json/pointer-text';
import type { Position, PositionCounter } from '../json/position';
import { NONE, ROOT } from '../json/tape';
import type { Feature } from '../signature/feature';
import { DocumentWalker } from './document-walker';
import { UNREADABLE_MEMBER } from './input';
import type { Layout } from './list-reader';
import { TextWindow, type Walk } from './window';

export interface ReaderOptions {
  /** A JSON Pointer to the features or records. */
  at?: string;
  /** Look for GeoJSON at any depth, and pass over plain records. */
  searches?: boolean;
  /** The text starts at a feature in a list of this layout, and reading stops where that list ends. */
  within?: Layout;
  /** The text was made from another format, and may mark features that could not be read. */
  isTranslated?: boolean;
}

/**
 * Reads features from JSON text that arrives in chunks, and gives the same result however the text is cut. `push`
 * and `end` throw an `InputError` at text that cannot be read past.
 */
export class FeatureReader {
  /** The layout of the list that the feature now being visited is in. */
  layout: Layout = 'alone';
  /** Whether there is no more to read: the text has ended or, for `within`, the list. */
  isDone = false;
  private readonly window = new TextWindow();
  private readonly walker: DocumentWalker;
  private readonly walk: Walk;

  constructor(visit: (feature: Feature, reader: FeatureReader) => void, options: ReaderOptions = {}) {
    const { at, searches = false, within, isTranslated } = options;
    const onFeature = (feature: Feature, layout: Layout): void => {
      this.layout = layout;
      if (isTranslated) markIfUnreadable(feature);
      visit(feature, this);
    };
    this.walker = new DocumentWalker(this.window, onFeature, searches);
    this.walk = within ? this.walker.lists.read(within) : this.walker.document(at);
  }

  /** The coordinate system that the text has named so far. */
  get crs(): string | undefined {
    return this.walker.crs;
  }

  /** Whether any feature so far was found only by searching. */
  get hasNestedFeatures(): boolean {
    return this.walker.hasNestedFeatures;
  }

  /** While visiting a feature: tells its list from the document's other lists. */
  get listNumber(): number {
    return this.walker.listsEntered;
  }

  /** While visiting a feature: where its list is in the document. */
  get listPath(): Path {
    return [...this.window.path];
  }

  /** How many bytes are done with. */
  get bytesRead(): number {
    return this.window.base + this.window.at;
  }

  /** A string must not end inside a surrogate pair. */
  push(chunk: Buffer | string): void {
    if (this.window.add(chunk)) this.resume();
  }

  end(): void {
    this.window.scanner.isLast = true;
    this.resume();
  }

  /** While visiting a feature: the position of one of its bytes. Ask in order, as this counts forward only. */
  countTo(offset: number): PositionCounter {
    return this.window.countTo(offset);
  }

  /** While visiting a feature: the position of a byte after the last one counted to. */
  positionAhead(offset: number): Position {
    return this.window.positionAhead(offset);
  }

  /** The position of `bytesRead`. */
  position(): Position {
    return this.window.countTo(this.window.at).position;
  }

  /** The layout of the open list, if all the text so far is read and the next thing in it would be a feature. */
  restingIn(): Layout | undefined {
    this.resume();
    return this.window.unread === 0 ? this.walker.lists.layout : undefined;
  }

  /** While resting: passes over features that another reader has read. */
  skip(bytes: number, length: Position): void {
    this.window.skip(bytes, length);
  }

  private resume(): void {
    if (this.isDone) return;
    this.window.slide();
    this.isDone = this.walk.next().done === true;
  }
}

function markIfUnreadable(feature: Feature): void {
  const { tape } = feature;
  if (feature.form !== 'feature') return;
  const cause = tape.member(ROOT, UNREADABLE_MEMBER);
  if (cause !== NONE) feature.problem = { reason: tape.string(cause), offset: feature.start };
}
