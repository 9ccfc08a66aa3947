import type Flatbush from 'flatbush';
import { IntList } from '../../base/int-list';
import type { Point } from '../../crs/system';
import { Chains, NO_ENTRY } from '../../registry/entry-index';
import type { Originals } from '../originals/originals';
import { looseText } from './spellings';

// A value that more originals than this have says little about which one a feature is.
const MOST_SHARING = 8;

/** Entries by a number made from some text. Different texts may share a number. */
export class TextIndex {
  private readonly keys = new IntList();
  private readonly entries = new IntList();
  private chains: Chains | undefined;

  add(text: string, entry: number): void {
    this.keys.push(numberFor(text));
    this.entries.push(entry);
  }

  /** In the order that they were added. Nothing may be added after this. */
  *find(text: string): Generator<number> {
    const { keys, entries } = this;
    if (!this.chains) {
      this.chains = new Chains(keys.length);
      for (let item = keys.length - 1; item >= 0; item--) this.chains.add(keys.values[item], item);
    }
    const key = numberFor(text);
    for (let item = this.chains.first(key); item !== NO_ENTRY; item = this.chains.next(item)) {
      if (keys.values[item] === key) yield entries.values[item];
    }
  }
}

const indexes = new WeakMap<Originals, OriginalIndex>();

/** Finds a source's originals by where they are and by their values. Each table is built when it is first prepared. */
export class OriginalIndex {
  private places: { tree: Flatbush | undefined; entries: number[] } | undefined;
  private values: TextIndex | undefined;

  static of(originals: Originals): OriginalIndex {
    if (!indexes.has(originals)) indexes.set(originals, new OriginalIndex(originals));
    return indexes.get(originals)!;
  }

  private constructor(private readonly originals: Originals) {}

  /** Visits each entry that the source's file has, in its order, as work that may be paused. */
  *eachEntry(visit: (entry: number) => void): Generator<void> {
    let count = 0;
    for (const entry of this.originals.entriesInOrder()) {
      visit(entry);
      if (++count % ENTRIES_IN_STEP === 0) yield;
    }
  }

  *preparePlaces(): Generator<void> {
    if (this.places) return;
    const entries: number[] = [];
    const centres: number[] = [];
    yield* this.eachEntry((entry) => {
      const outline = this.originals.outlineOf(entry);
      if (outline.vertices === 0) return;
      entries.push(entry);
      centres.push(...outline.centre);
    });
    const tree = entries.length > 0 ? new (loadFlatbush())(entries.length) : undefined;
    for (let i = 0; i < centres.length; i += 2) tree?.add(centres[i], centres[i + 1]);
    tree?.finish();
    this.places = { tree, entries };
  }

  *prepareValues(): Generator<void> {
    if (this.values) return;
    const values = new TextIndex();
    yield* this.eachEntry((entry) => {
      for (const { hashed } of this.originals.get(entry)?.fields.values() ?? []) values.add(looseText(hashed), entry);
    });
    this.values = values;
  }

  /** The originals whose centres are nearest to a point of the source's system, and no farther than `reach` units. */
  nearest([x, y]: Point, count: number, reach = Infinity): number[] {
    const found = Number.isFinite(x + y) ? this.places?.tree?.neighbors(x, y, count, reach) : undefined;
    return found?.map((item) => this.places!.entries[item]) ?? [];
  }

  /** The originals that have any of these values, under any name, where few others do. */
  sharingRareValue(values: string[], most = MOST_SHARING): number[] {
    const found = values.map((value) => [...new Set(firstOf(this.values?.find(looseText(value)) ?? [], 2 * most + 1))]);
    return found
      .filter(({ length }) => length <= most)
      .sort((a, b) => a.length - b.length)
      .flat();
  }
}

const ENTRIES_IN_STEP = 16;

export function firstOf(items: Iterable<number>, count: number): number[] {
  const first: number[] = [];
  for (const item of items) if (first.push(item) >= count) break;
  return first;
}

function loadFlatbush(): typeof Flatbush {
  const library = require('flatbush') as typeof Flatbush & { default?: typeof Flatbush };
  return library.default ?? library;
}

/** FNV-1a. */
function numberFor(text: string): number {
  let number = 0x811c9dc5 | 0;
  for (let i = 0; i < text.length; i++) number = Math.imul(number ^ text.charCodeAt(i), 0x01000193);
  return number ^ (number >>> 15);
}
