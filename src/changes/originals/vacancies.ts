import type { Originals } from './originals';

/** How many more of a file's features each entry of a source has room for. */
export class Vacancies {
  /** By holder. */
  private readonly taken: Int32Array;

  constructor(private readonly originals: Originals) {
    this.taken = new Int32Array(originals.source.entries.count);
  }

  /** Below 0 if more features have taken it than the source's file has copies of it. */
  roomIn(entry: number): number {
    const holder = this.originals.holderOf(entry);
    return this.originals.copiesExpected(holder) - this.taken[holder];
  }

  isFree(entry: number): boolean {
    return this.roomIn(entry) > 0;
  }

  /** With -1, gives it back. */
  take(entry: number, count: 1 | -1 = 1): void {
    this.taken[this.originals.holderOf(entry)] += count;
  }

  /** The entries that no feature has taken. */
  untaken(): number[] {
    const entries: number[] = [];
    for (let entry = 0; entry < this.taken.length; entry++) {
      const holder = this.originals.holderOf(entry);
      if (this.taken[holder] <= entry - holder) entries.push(entry);
    }
    return entries;
  }

  /** An entry for each feature of the source's file that is left over, so a second copy counts too. */
  leftOver(): number[] {
    const entries: number[] = [];
    for (let entry = 0; entry < this.taken.length; entry++) {
      if (this.originals.holderOf(entry) !== entry) continue;
      for (let room = this.roomIn(entry); room > 0; room--) entries.push(entry);
    }
    return entries;
  }
}
