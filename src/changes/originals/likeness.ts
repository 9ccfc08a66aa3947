import { isNamingField } from '../../features/label';
import { looseText } from '../converted/spellings';
import type { Field, Fields } from './original';

// A value that more entries than this share says little, so only this many of them are weighed.
const MOST_CANDIDATES = 16;

/** How like an entry a feature is. */
export interface Likeness {
  /** How many of the things that tell a person which feature this is they share: a name, an id, a place. */
  identity: number;
  /** How many values they share, where a rare one counts for more. */
  values: number;
}

/** The entry that a feature is most like. */
export interface Lookalike extends Likeness {
  entry: number;
  /** Whether another is just as like it. */
  isTied: boolean;
}

/** The entries that have one value. Those before `firstFree` are taken. */
interface Posting {
  entries: number[];
  firstFree: number;
  isName: boolean;
}

/** Above 0 if the first is the greater likeness. */
export function compareLikeness(a: Likeness, b: Likeness): number {
  return a.identity - b.identity || a.values - b.values;
}

/** Some entries, such as the flats of a building, found by their values. An entry that is taken must stay so. */
export class Lookalikes {
  private readonly all: Posting = { entries: [], firstFree: 0, isName: false };
  private readonly byValue = new Map<string, Posting>();
  private readonly postings = new Map<number, Posting[]>();

  constructor(private readonly isFree: (entry: number) => boolean) {}

  add(entry: number, fields: Fields | undefined): void {
    const postings = Array.from(fields ?? [], ([name, field]) => {
      const key = keyOf(name, field);
      if (!this.byValue.has(key)) this.byValue.set(key, { entries: [], firstFree: 0, isName: isNamingField(name) });
      return this.byValue.get(key)!;
    });
    for (const posting of [this.all, ...postings]) posting.entries.push(entry);
    this.postings.set(entry, postings);
  }

  /** Nothing if all are taken. */
  closestTo(fields: Fields): Lookalike | undefined {
    const shared = new Set([...fields].flatMap(([name, field]) => this.byValue.get(keyOf(name, field)) ?? []));
    let closest: Lookalike | undefined;
    for (const entry of new Set([...shared, this.all].flatMap((posting) => this.candidatesIn(posting)))) {
      const candidate = { entry, identity: 0, values: 0, isTied: false };
      for (const posting of shared) {
        if (!this.postings.get(entry)!.includes(posting)) continue;
        if (posting.isName && posting.entries.length === 1) candidate.identity++;
        candidate.values += 1 + 1 / posting.entries.length;
      }
      const lead = closest ? compareLikeness(candidate, closest) : 1;
      if (lead > 0) closest = candidate;
      else if (lead === 0) closest!.isTied = true;
    }
    return closest;
  }

  private candidatesIn(posting: Posting): number[] {
    const { entries } = posting;
    while (posting.firstFree < entries.length && !this.isFree(entries[posting.firstFree])) posting.firstFree++;
    return entries.slice(posting.firstFree, posting.firstFree + MOST_CANDIDATES).filter(this.isFree);
  }
}

/** Without case and spaces, so that a near miss counts as something in common. */
function keyOf(name: string, { hashed }: Field): string {
  return `${name}:${looseText(hashed).replace(/\s/g, '')}`;
}
