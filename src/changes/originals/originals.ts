import { streamOf } from '../../base/chunks';
import { InputError, type Place, inFile } from '../../base/errors';
import { eachIndex, inSlices } from '../../base/pacing';
import { printable, shorten } from '../../base/plain-text';
import type { Input } from '../../features/input';
import type { PipelineOptions } from '../../features/pipeline';
import type { FeatureSource } from '../../registry/source';
import { inHex } from '../../signature/signer';
import { CheckRun } from '../../verdicts/check-job';
import { FileAnalysis } from '../../verdicts/file-analysis';
import type { Verdict } from '../../verdicts/verdict';
import { Original, fieldsOf } from './original';

const LONGEST_ID = 60;

/** The features of a source's file, by entry. It gives only those that still have the registered signature. */
export class Originals {
  /** How many of the file's features are not the source's. */
  unregistered = 0;
  /** How many have nothing to register. */
  blanks = 0;
  /** Why the file could not be read to its end. */
  failure: string | undefined;

  /** Whether any of them is the source's only when extra or renamed fields are forgiven. */
  private hasOtherFields = false;
  private analysis: FileAnalysis | undefined;
  /** For each entry: how many of the file's features have it, and the index of the first. */
  private counts = new Int32Array(0);
  private indexes = new Int32Array(0);

  static unavailable(source: FeatureSource, why: string): Originals {
    const originals = new Originals(source, undefined);
    originals.failure = why;
    return originals;
  }

  /** Bad input is no error: what came before the fault is kept, and `whyUnavailable` tells of the rest. */
  static async read(
    source: FeatureSource,
    file: string,
    open: () => Promise<Input>,
    options: PipelineOptions = {},
  ): Promise<Originals> {
    const originals = new Originals(source, file);
    try {
      await originals.readAll(await open(), options);
    } catch (thrown) {
      const error = inFile(file, thrown);
      if (!(error instanceof InputError)) throw error;
      originals.failure = error.message;
    }
    return originals;
  }

  private constructor(
    readonly source: FeatureSource,
    /** What to call the file that was read. */
    readonly file: string | undefined,
  ) {}

  /** Whether they were found by searching the file, as the recorded pointer does not lead to them. */
  get areNested(): boolean {
    return this.analysis?.run.pipeline.hasNestedFeatures === true;
  }

  private get isUntyped(): boolean {
    return this.analysis?.checker.options.isUntyped === true;
  }

  /** Why `get` gives nothing, where it does. */
  get whyUnavailable(): string {
    return this.failure ?? `${this.file} no longer has the feature as it was registered`;
  }

  /** Whether the file holds the source and nothing else, so that registering it again would bless no change. */
  get isIntact(): boolean {
    if (this.failure !== undefined || this.unregistered > 0 || this.hasOtherFields) return false;
    // A table registered in place of typed data would turn every value into text.
    if (this.isUntyped && !this.source.rules.coerce) return false;
    return this.count === this.source.entries.count;
  }

  /** How many entries it `has`. */
  get count(): number {
    let count = 0;
    for (let entry = 0; entry < this.source.entries.count; entry++) if (this.has(entry)) count++;
    return count;
  }

  get whyNotIntact(): string | undefined {
    return this.isIntact ? undefined : (this.failure ?? `${this.file} no longer holds just what was registered`);
  }

  /** The features that were kept, as an input that needs no disk. */
  replay(): Input {
    const translated = { format: 'GeoJSON', crs: this.source.crs, untyped: this.isUntyped };
    return { chunks: streamOf(this.analysis?.chunks ?? []), translated };
  }

  has(entry: number): boolean {
    return this.copies(this.holderOf(entry)) > 0;
  }

  /** How many of the file's features have this entry. Of entries that are twins, one stands for all. */
  copies(entry: number): number {
    return this.counts[entry] ?? 0;
  }

  /** Where an entry's feature stands in the file. Those that are not there come last. */
  orderOf(entry: number): number {
    return this.has(entry) ? this.indexes[this.holderOf(entry)] : (this.analysis?.total ?? 0);
  }

  /** For an entry that it `has`. */
  placeOf(entry: number): Place {
    return this.analysis!.placeOf(this.orderOf(entry));
  }

  /** What to call an entry: by its original, else by its id, else by its hash. */
  labelOf(entry: number): string {
    const label = this.get(entry)?.label;
    if (label !== undefined) return label;
    const { id, geometry, properties } = inHex(this.source.entries.get(entry));
    return id === null ? `Entry ${geometry.slice(0, 8)}/${properties.slice(0, 8)}` : printable(shorten(id, LONGEST_ID));
  }

  /** Reads the feature anew on each call. */
  get(entry: number): Original | undefined {
    const { source, analysis } = this;
    if (!analysis || !this.has(entry)) return undefined;
    const hasher = analysis.checker.bySource[0].signer.properties;
    const index = this.orderOf(entry);
    const feature = analysis.feature(index)!;
    // An id need not be in either hash.
    if (hasher.id(feature) !== source.entries.id(entry)) return undefined;
    const fields = fieldsOf(feature, hasher);
    // A table's cell is text whatever its field's type, and the hash has it as that type.
    if (this.isUntyped && !source.rules.coerce) fields.forEach((field) => (field.written = field.hashed));
    return new Original(source, entry, index, this.placeOf(entry), feature, fields);
  }

  private async readAll(input: Input, options: PipelineOptions): Promise<void> {
    const { source } = this;
    const analysis = new FileAnalysis(input, new CheckRun(input, [source], { ...options, keepsTextOf: ['match'] }));
    this.analysis = analysis;
    this.counts = new Int32Array(source.entries.count);
    this.indexes = new Int32Array(source.entries.count);
    try {
      await analysis.read();
    } finally {
      await inSlices(eachIndex(analysis.total, (index) => this.enter(analysis.verdict(index), index)));
    }
  }

  private enter({ status, entry, isRounded, detail }: Verdict, index: number): void {
    const forgiven = detail?.forgiven;
    if (forgiven && forgiven.extra.length + forgiven.renamed.length > 0) this.hasOtherFields = true;
    if (status === 'invalid') return;
    if (status === 'blank') this.blanks++;
    else if (status !== 'match' || isRounded) this.unregistered++;
    else if (this.counts[entry]++ === 0) this.indexes[entry] = index;
  }

  /** Features that differ only past the precision have an entry each, and all match the first of those. */
  holderOf(entry: number): number {
    let holder = entry;
    while (holder > 0 && this.copies(holder) === 0 && this.source.entries.areTwins(holder - 1, holder)) holder--;
    return holder;
  }
}
