import { Pacer, eachIndex, inSlices } from '../../base/pacing';
import { NO_ENTRY } from '../../registry/entry-index';
import type { Analysis } from '../../verdicts/analysis';
import type { Explainer } from '../explain/explainer';
import type { Originals } from '../originals/originals';

/** Which old feature each new one is. Matches choose first, then those known by id or properties, then by geometry. */
export class Pairs {
  /** How many of the old features with neither geometry nor properties, which have no entry, are not paired. */
  emptyLeft: number;
  private readonly entries: Int32Array;
  /** For each entry, how many of its copies are not paired. */
  private readonly left: Int32Array;
  private readonly empty = new Set<number>();

  static async of(
    analysis: Analysis,
    originals: Originals,
    explainer: Explainer,
    signal?: AbortSignal,
  ): Promise<Pairs> {
    const pairs = new Pairs(analysis, originals);
    const isTaken = (entry: number): boolean => pairs.isTaken(entry);
    const pacer = new Pacer(signal);
    await inSlices(pairs.takeKnown(), signal);
    for (let index = 0; index < analysis.total; index++) {
      if (pairs.entryOf(index) !== NO_ENTRY) continue;
      if (pacer.isDue) await pacer.pause();
      const verdict = analysis.verdict(index);
      if (verdict.status === 'blank') pairs.takeEmpty(index);
      if (verdict.slot !== NO_ENTRY) {
        pairs.take(index, await explainer.closestEntry(analysis.feature(index)!, verdict, isTaken));
      }
    }
    return pairs;
  }

  private constructor(
    private readonly analysis: Analysis,
    private readonly originals: Originals,
  ) {
    this.entries = new Int32Array(analysis.total).fill(NO_ENTRY);
    this.left = Int32Array.from({ length: originals.source.entries.count }, (_, entry) =>
      originals.has(entry) ? originals.copies(entry) : 1,
    );
    this.emptyLeft = originals.blanks;
  }

  entryOf(index: number): number {
    return this.entries[index];
  }

  isEmptyInBoth(index: number): boolean {
    return this.empty.has(index);
  }

  /** An entry for each old feature that is not paired, in the order of the old data set. */
  unpaired(): number[] {
    const entries: number[] = [];
    this.left.forEach((copies, entry) => {
      for (let copy = 0; copy < copies; copy++) entries.push(entry);
    });
    return entries.sort((a, b) => this.originals.orderOf(a) - this.originals.orderOf(b));
  }

  private *takeKnown(): Generator<void> {
    const { analysis } = this;
    const takeOwn = (index: number): void => this.take(index, analysis.verdict(index).entry);
    yield* eachIndex(analysis.total, (index) => {
      if (analysis.status(index) === 'match') takeOwn(index);
    });
    yield* eachIndex(analysis.total, (index) => {
      if (analysis.status(index) === 'converted') takeOwn(index);
    });
    yield* eachIndex(analysis.total, takeOwn);
  }

  private isTaken(entry: number): boolean {
    return this.left[this.originals.holderOf(entry)] === 0;
  }

  private take(index: number, entry: number): void {
    if (this.entryOf(index) !== NO_ENTRY || entry === NO_ENTRY || this.isTaken(entry)) return;
    this.left[this.originals.holderOf(entry)]--;
    this.entries[index] = entry;
  }

  private takeEmpty(index: number): void {
    if (this.emptyLeft === 0) return;
    this.emptyLeft--;
    this.empty.add(index);
  }
}
