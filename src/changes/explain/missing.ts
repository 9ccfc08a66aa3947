import { Pacer } from '../../base/pacing';
import { NO_ENTRY } from '../../registry/entry-index';
import type { FeatureSource } from '../../registry/source';
import type { Feature } from '../../signature/feature';
import type { Analysis } from '../../verdicts/analysis';
import type { Ledger } from '../../verdicts/ledger';
import type { Verdict } from '../../verdicts/verdict';
import type { Originals } from '../originals/originals';
import type { Explainer } from './explainer';

/** The entries of one source that a file lacks, in the order of the source's file. */
export interface Missing {
  originals: Originals;
  entries: number[];
}

/**
 * How many entries are missing follows from the verdicts. Which they are may not, where several share a geometry: the
 * one that an edited feature is closest to is then not among them.
 */
export class MissingFinder {
  private readonly likeliest = new Map<FeatureSource, Set<number>>();

  constructor(private readonly explainer: Explainer) {}

  static needsFeature({ slot }: Verdict): boolean {
    return slot !== NO_ENTRY;
  }

  /** Call it for each feature for which `needsFeature` holds. */
  async consider(feature: Feature, verdict: Verdict): Promise<void> {
    const source = this.explainer.checked.checker.sources[verdict.source];
    if (!this.likeliest.has(source)) this.likeliest.set(source, new Set());
    this.likeliest.get(source)!.add(await this.explainer.closestEntry(feature, verdict));
  }

  /** Nothing, and no file is read, if no entry is missing. */
  async find(ledger: Ledger, source: FeatureSource): Promise<Missing | undefined> {
    const entries = ledger.missing(source, this.likeliest.get(source));
    if (entries.length === 0) return undefined;
    const originals = await this.explainer.originalsOf(source);
    return { originals, entries: entries.sort((a, b) => originals.orderOf(a) - originals.orderOf(b)) };
  }
}

/** The entries of a source that an analysed file lacks. Nothing if `isStale` comes to hold on the way. */
export async function missingIn(
  analysis: Analysis,
  source: FeatureSource,
  explainer: Explainer,
  isStale: () => boolean,
): Promise<number[] | undefined> {
  const finder = new MissingFinder(explainer);
  const pacer = new Pacer();
  for (const index of analysis.indexesWithAny(['mixed', 'properties-changed'])) {
    if (pacer.isDue) await pacer.pause();
    if (isStale()) return undefined;
    const verdict = analysis.verdict(index);
    if (analysis.sourceOf(index) !== source || !MissingFinder.needsFeature(verdict)) continue;
    await finder.consider(analysis.feature(index)!, verdict);
  }
  return isStale() ? undefined : ((await finder.find(analysis.ledger, source))?.entries ?? []);
}
