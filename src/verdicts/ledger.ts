import { EntryIndex, NO_ENTRY } from '../registry/entry-index';
import type { FeatureSource } from '../registry/source';
import { STATUSES, type Status } from './status';
import { NO_SOURCE, type Pairing, type Verdict } from './verdict';

const UNCLAIMED = 0;
const PAIRED = -1;

interface Account {
  /** For each entry: `UNCLAIMED`, `PAIRED`, or one more than the index of the first feature that matched it. */
  claims: Int32Array;
  /** How many features were paired by geometry alone with each slot. */
  slots: Map<number, number>;
}

/** What can only be known from all of a file's verdicts, taken in order: counts, duplicates and missing entries. */
export class Ledger {
  total = 0;
  private readonly counts = new Map<Status, { count: number }>(STATUSES.map((status) => [status, { count: 0 }]));
  private readonly accounts: (Account | undefined)[] = [];
  private readonly wins: number[];

  constructor(readonly sources: FeatureSource[]) {
    this.wins = sources.map(() => 0);
  }

  count(status: Status): number {
    return this.counts.get(status)!.count;
  }

  /** Enters the next feature. Returns the index of an earlier one that matched the same entry, if any did. */
  add(verdict: Verdict): number | undefined {
    const index = this.total++;
    this.counts.get(verdict.status)!.count++;
    if (verdict.source === NO_SOURCE) return undefined;
    this.wins[verdict.source]++;
    verdict.detail?.others?.forEach((other) => this.claim(other, index));
    return this.claim(verdict, index);
  }

  /** The sources that some feature's verdict names. */
  usedSources(): FeatureSource[] {
    return this.sources.filter((_, source) => this.wins[source] > 0);
  }

  /** The entries of a source that no feature matched or was paired with. `likeliest` are the first to be paired. */
  missing(source: FeatureSource, likeliest: ReadonlySet<number> = new Set()): number[] {
    const account = this.account(this.sources.indexOf(source));
    const claims = account.claims.slice();
    // A geometry that several entries share stands for one of them each time that it is met.
    for (const [slot, features] of account.slots) {
      let left = features;
      const sharing = [...EntryIndex.of(source.entries).entriesSharing(slot)];
      for (const entry of [...sharing.filter((other) => likeliest.has(other)), ...sharing]) {
        if (claims[entry] === UNCLAIMED && left-- > 0) claims[entry] = PAIRED;
      }
    }
    const missing: number[] = [];
    for (let entry = 0; entry < claims.length; entry++) if (claims[entry] === UNCLAIMED) missing.push(entry);
    return missing;
  }

  private claim({ status, source, entry, slot }: Pairing, index: number): number | undefined {
    const { claims, slots } = this.account(source);
    if (status !== 'match' && status !== 'converted') {
      if (entry !== NO_ENTRY && claims[entry] === UNCLAIMED) claims[entry] = PAIRED;
      if (slot !== NO_ENTRY) slots.set(slot, (slots.get(slot) ?? 0) + 1);
      return undefined;
    }
    // Features that differ only past the precision have an entry each, and are not duplicates of one another.
    const { entries } = this.sources[source];
    let free = entry;
    while (claims[free] > 0 && free + 1 < entries.count && entries.areTwins(entry, free + 1)) free++;
    if (claims[free] > 0) return claims[entry] - 1;
    claims[free] = index + 1;
    return undefined;
  }

  private account(source: number): Account {
    return (this.accounts[source] ??= { claims: new Int32Array(this.sources[source].entries.count), slots: new Map() });
  }
}
