import { listOfWords, quoted } from '../base/plain-text';
import type { Path } from '../json/pointer-text';
import type { Position, PositionCounter } from '../json/position';
import { Kind, NONE, ROOT, type Token } from '../json/tape';
import { type Feature, mayHaveUncovered, uncoveredIn } from '../signature/feature';
import { DocumentWalker } from './document-walker';
import { UNREADABLE_MEMBER } from './input';
import type { Layout } from './list-reader';
import { type InnerList, type Search, describeInnerList, innerListOf } from './nested';
import { TextWindow, type Walk } from './window';

export interface ReaderOptions extends Search {
  /** A JSON Pointer to the features or records. */
  at?: string;
  /** Look for GeoJSON inside records. */
  searches?: boolean;
  /** The coordinate system, where that is known from outside the text. */
  crs?: string;
  /** The text starts at a feature in a list of this layout, and reading stops where that list ends. */
  within?: Layout;
  /** The text was made from another format, and may mark features that could not be read. */
  isTranslated?: boolean;
}

const MOST_UNCOVERED = 10;

/**
 * Reads features from JSON text that arrives in chunks, and gives the same result however the text is cut. `push`
 * and `end` throw an `InputError` at text that cannot be read past.
 */
export class FeatureReader {
  /** The layout of the list that the feature now being visited is in. */
  layout: Layout = 'alone';
  /** Whether there is no more to read: the text has ended or, for `within`, the list. */
  isDone = false;
  /** The names of values that features have beside their geometry and properties. */
  readonly uncovered = new Set<string>();
  /** Whether the first position is too large for degrees, once there has been one. */
  startsOffGlobe: boolean | undefined;
  /** What the first value has inside it, if it is a record that stands alone. */
  private inner: InnerList | undefined;
  private readonly window = new TextWindow();
  private readonly walker: DocumentWalker;
  private readonly walk: Walk;

  constructor(
    visit: (feature: Feature, reader: FeatureReader) => void,
    private readonly options: ReaderOptions = {},
  ) {
    const { at, searches, within, isTranslated } = options;
    const onFeature = (feature: Feature, layout: Layout): void => {
      this.layout = layout;
      if (isTranslated) markIfUnreadable(feature);
      if (mayHaveUncovered(feature) && !feature.problem) this.noteUncovered(uncoveredIn(feature));
      if (this.startsOffGlobe === undefined && !within) this.startsOffGlobe = isOffGlobe(feature);
      const isFirstRecord = this.walker.count === 1 && feature.form === 'record' && !within && !isTranslated;
      if (isFirstRecord && layout !== 'array') this.inner = innerListOf(feature.tape, options);
      visit(feature, this);
    };
    this.walker = new DocumentWalker(this.window, onFeature, searches ? options : undefined);
    this.walk = within ? this.walker.lists.read(within) : this.walker.document(at);
  }

  /** The coordinate system that the text has named so far. */
  get crs(): string | undefined {
    return this.options.crs ?? this.walker.crs;
  }

  /** What the user should know of the text so far: what is in no signature, and what may have been meant. */
  get warnings(): string[] {
    const { uncovered, inner, walker } = this;
    const warnings = uncovered.size > 0 ? [describeUncovered([...uncovered])] : [];
    if (walker.hasNestedFeatures) {
      warnings.push('only the GeoJSON inside it is read; what is around that is in no signature');
    }
    if (inner && (walker.count === 1 || inner.holds === 'GeoJSON')) warnings.push(describeInnerList(inner));
    return warnings;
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

  noteUncovered(names: Iterable<string>): void {
    for (const name of names) if (this.uncovered.size <= MOST_UNCOVERED) this.uncovered.add(name);
  }

  private resume(): void {
    if (this.isDone) return;
    this.window.slide();
    this.isDone = this.walk.next().done === true;
  }
}

function markIfUnreadable(feature: Feature): void {
  const { tape } = feature;
  if (feature.form !== 'feature' || !feature.hasOtherMembers) return;
  const cause = tape.member(ROOT, UNREADABLE_MEMBER);
  if (cause !== NONE) feature.problem = { reason: tape.string(cause), offset: feature.start };
}

export function describeUncovered(names: string[]): string {
  const listed = listOfWords([
    ...names.slice(0, MOST_UNCOVERED).map(quoted),
    ...(names.length > MOST_UNCOVERED ? ['more'] : []),
  ]);
  return `${listed} ${names.length === 1 ? 'is' : 'are'} outside "properties", and so in no signature`;
}

/** Judged by its first position. Nothing if it has none. */
function isOffGlobe({ tape, geometry }: Feature): boolean | undefined {
  let position = tape.member(geometry, 'coordinates');
  const isList = (token: Token): boolean => token !== NONE && tape.kind(token) === Kind.Array && !tape.isEmpty(token);
  while (isList(position) && isList(tape.first(position))) position = tape.first(position);
  if (!isList(position)) return undefined;
  return tape
    .items(position)
    .slice(0, 2)
    .some((ordinate) => Math.abs(tape.number(ordinate)) > 360);
}
