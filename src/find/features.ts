import { InputError } from '../base/errors';
import { FeatureReader, type ReaderOptions } from '../features/feature-reader';
import { toHex } from '../json/digest';
import { NONE } from '../json/tape';
import type { FeatureSource } from '../registry/source';
import { type Feature, InvalidFeature } from '../signature/feature';
import { DEFAULT_RULES } from '../signature/rules';
import { Signer } from '../signature/signer';
import { Checker } from '../verdicts/checker';
import type { Finder, Match } from './match';
import type { HashQuery } from './query';
import { type Hit, type ValueSearch, placeHits } from './values';

const PARTS = ['geometry', 'properties'] as const;

/** Finds the parts of a feature that have a hash, by the default rules or those of any source. */
export class SignatureSearch {
  private readonly signers: { signer: Signer; rules: string }[];

  constructor(
    private readonly query: HashQuery,
    sources: FeatureSource[],
    isUntyped = false,
  ) {
    const { bySource } = new Checker(sources, { isUntyped });
    this.signers = [
      { signer: Signer.for({ ...DEFAULT_RULES, coerce: isUntyped }), rules: '' },
      ...bySource.map(({ signer }, order) => ({ signer, rules: ` by the rules of "${sources[order].name}"` })),
    ];
  }

  hitsIn(feature: Feature): Hit[] {
    const hits: Hit[] = [];
    if (feature.problem) return hits;
    for (const part of PARTS) {
      const first =
        feature[part] === NONE ? undefined : this.signers.find(({ signer }) => this.has(signer[part], feature));
      if (first) hits.push([feature[part], `${part} hash${first.rules}`]);
    }
    return hits;
  }

  private has(hasher: Signer[(typeof PARTS)[number]], feature: Feature): boolean {
    try {
      return this.query.matches(toHex(hasher.hash(feature)));
    } catch (error) {
      if (error instanceof InvalidFeature) return false;
      throw error;
    }
  }
}

/** Searches the features of JSON text as it streams by and, if given `values`, each value within them. */
export class FeatureFinder implements Finder {
  readonly matches: Match[] = [];
  count = 0;
  /** Why the text could not be read to its end. */
  breakdown: InputError | undefined;
  private readonly reader: FeatureReader;
  private list = { number: -1, first: 0 };

  constructor(
    private readonly signatures: SignatureSearch,
    private readonly values: ValueSearch | undefined,
    options: ReaderOptions,
  ) {
    this.reader = new FeatureReader((feature) => this.visit(feature), options);
  }

  push(chunk: Buffer): void {
    this.attempt(() => this.reader.push(chunk));
  }

  end(): void {
    this.attempt(() => this.reader.end());
  }

  private visit(feature: Feature): void {
    const { reader, values } = this;
    if (reader.listNumber !== this.list.number) this.list = { number: reader.listNumber, first: this.count };
    const index = this.count++ - this.list.first;
    if (feature.form === 'broken') return;
    const hits = [...(values?.hitsOn(feature.tape) ?? []), ...this.signatures.hitsIn(feature)];
    if (hits.length === 0) return;
    const isIndexed = reader.layout === 'collection' || reader.layout === 'array';
    const path = isIndexed ? [...reader.listPath, index] : reader.listPath;
    for (const match of placeHits(feature.tape, hits, path, (byte) => reader.countTo(byte))) this.matches.push(match);
  }

  private attempt(read: () => void): void {
    try {
      if (!this.breakdown) read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.breakdown = error;
    }
  }
}
