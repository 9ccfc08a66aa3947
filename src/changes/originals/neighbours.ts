import { Pacer } from '../../base/pacing';
import { EntryIndex, NO_ENTRY } from '../../registry/entry-index';
import type { Fields } from './original';
import type { Originals } from './originals';

// A value that more entries than this share says little, so only this many of them are weighed.
const MOST_CANDIDATES = 16;

/** Entries that have something in common. Those before `firstFree` are taken. */
interface Posting {
  entries: number[];
  firstFree: number;
}

/** The entries that share one geometry, as the flats of a building do, found by their values. */
export class Neighbours {
  private readonly all: Posting = { entries: [], firstFree: 0 };
  private readonly byTrait = new Map<string, Posting>();
  private readonly traits = new Map<number, Posting[]>();

  static async at(slot: number, originals: Originals): Promise<Neighbours> {
    const neighbours = new Neighbours();
    const entries = [...new Set(EntryIndex.of(originals.source.entries).entriesSharing(slot))];
    const pacer = new Pacer();
    for (const entry of entries) {
      if (pacer.isDue) await pacer.pause();
      neighbours.add(entry, originals.get(entry)?.fields);
    }
    return neighbours;
  }

  /** The entry with the most values in common, or `NO_ENTRY`. Once `isTaken` holds for an entry it always must. */
  closestTo(fields: Fields, isTaken: (entry: number) => boolean = () => false): number {
    const shared = new Set(traitsOf(fields).flatMap((trait) => this.byTrait.get(trait) ?? []));
    let closest = NO_ENTRY;
    let mostShared = -1;
    for (const entry of new Set([...shared, this.all].flatMap((posting) => candidatesIn(posting, isTaken)))) {
      let score = 0;
      // Of two entries with as much in common, the one whose shared values are rarer is the likelier.
      for (const trait of this.traits.get(entry)!) if (shared.has(trait)) score += 1 + 1 / trait.entries.length;
      if (score > mostShared) [closest, mostShared] = [entry, score];
    }
    return closest;
  }

  private add(entry: number, fields: Fields | undefined): void {
    const traits = (fields ? traitsOf(fields) : []).map((trait) => {
      if (!this.byTrait.has(trait)) this.byTrait.set(trait, { entries: [], firstFree: 0 });
      return this.byTrait.get(trait)!;
    });
    for (const posting of [this.all, ...traits]) posting.entries.push(entry);
    this.traits.set(entry, traits);
  }
}

/** Values without their case, spaces and quotes, so that a near miss counts as something in common. */
function traitsOf(fields: Fields): string[] {
  return Array.from(fields, ([name, { hashed }]) => `${name}:${hashed.toLowerCase().replace(/[\s"]/g, '')}`);
}

function candidatesIn(posting: Posting, isTaken: (entry: number) => boolean): number[] {
  const { entries } = posting;
  while (posting.firstFree < entries.length && isTaken(entries[posting.firstFree])) posting.firstFree++;
  return entries.slice(posting.firstFree, posting.firstFree + MOST_CANDIDATES).filter((entry) => !isTaken(entry));
}
