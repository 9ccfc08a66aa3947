import { placeIn } from '../../formats/geojson/cause';
import { type Piece, Pipeline, type PipelineOptions } from '../../formats/geojson/pipeline';
import type { Input } from '../../formats/input';
import { paced } from '../../formats/paced';
import { asBuffer } from '../../json/bytes';
import { InputError, type Place, inFile } from '../../json/input-error';
import { printable, shorten } from '../../json/plain-text';
import { positionFrom } from '../../json/position';
import type { FeatureSource } from '../../registry/source';
import { PropertiesHasher } from '../../signature/properties';
import { inHex } from '../../signature/signer';
import { type CheckBatch, CheckJob } from '../check-job';
import { featureFrom } from '../label';
import { VerdictTable } from '../verdict-table';
import { fieldsOf } from './fields';
import { Original } from './original';

const MOST_BYTES_KEPT = 2 * 1024 ** 3;
const LONGEST_ID = 60;

/** Where an entry's original is kept. Numbers, so that a large source leaves no objects behind. */
const enum Column {
  Copies,
  Batch,
  Start,
  End,
  Index,
  Line,
  Column,
  Count,
}

/** The features of a source's file, by entry. It gives only those that still have the registered signature. */
export class Originals {
  /** How many of the file's features are not the source's. */
  strangers = 0;
  /** Why the file could not be read to its end. */
  failure: string | undefined;
  /** Whether they were found by searching the file, as the recorded pointer does not lead to them. */
  areNested = false;
  /** Whether any of them is the source's only when extra or renamed fields are forgiven. */
  private hasOtherFields = false;
  private input: Input | undefined;
  private hasher: PropertiesHasher | undefined;
  private cells = new Int32Array(0);
  private readonly batches: Buffer[] = [];
  private featuresRead = 0;
  private bytesKept = 0;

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

  /** Why `get` gives nothing, where it does. */
  get whyUnavailable(): string {
    return this.failure ?? `${this.file} no longer has the feature as it was registered`;
  }

  /** Whether the file holds the source and nothing else, so that registering it again would bless no change. */
  get isIntact(): boolean {
    if (this.failure !== undefined || this.strangers > 0 || this.hasOtherFields) return false;
    // A table registered in place of typed data would turn every value into text.
    if (this.input?.converted?.untyped && !this.source.rules.coerce) return false;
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
    const untyped = this.input?.converted?.untyped === true;
    return paced({ chunks: this.batches, converted: { format: 'GeoJSON', crs: this.source.crs, untyped } });
  }

  has(entry: number): boolean {
    return this.copies(this.holderOf(entry)) > 0;
  }

  /** How many of the file's features have this entry. Of entries that are twins, one stands for all. */
  copies(entry: number): number {
    return this.cells[entry * Column.Count + Column.Copies] ?? 0;
  }

  /** Where an entry's feature stands in the file. Those that are not there come last. */
  orderOf(entry: number): number {
    return this.has(entry) ? this.cells[this.holderOf(entry) * Column.Count + Column.Index] : this.featuresRead;
  }

  /** For an entry that it `has`. */
  placeOf(entry: number): Place {
    const row = this.holderOf(entry) * Column.Count;
    const [line, column] = [this.cells[row + Column.Line], this.cells[row + Column.Column]];
    return placeIn(this.input!, this.orderOf(entry), { offset: 0, line, column });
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
    const { source, input, hasher } = this;
    if (!input || !hasher || !this.has(entry)) return undefined;
    const row = this.holderOf(entry) * Column.Count;
    const [, batch, start, end, index] = this.cells.subarray(row, row + Column.Count);
    const feature = featureFrom(this.batches[batch].subarray(start, end))!;
    // An id need not be in either hash.
    if (hasher.id(feature) !== source.entries.id(entry)) return undefined;
    const fields = fieldsOf(feature, hasher);
    // A table's cell is text whatever its field's type, and the hash has it as that type.
    if (input.converted?.untyped && !source.rules.coerce) fields.forEach((field) => (field.written = field.hashed));
    return new Original(source, entry, index, this.placeOf(entry), feature, fields);
  }

  private async readAll(input: Input, options: PipelineOptions): Promise<void> {
    const { source } = this;
    const isUntyped = input.converted?.untyped;
    this.input = input;
    this.hasher = new PropertiesHasher(source.rules, {
      schema: source,
      cellTypes: isUntyped ? source.types : undefined,
    });
    this.cells = new Int32Array(source.entries.count * Column.Count);
    const job = new CheckJob([source], { isUntyped, keepsTextOf: ['match'] });
    const pipeline = new Pipeline(input, job, options);
    for await (const piece of pipeline.pieces()) this.keep(piece);
    this.areNested = pipeline.hasNestedFeatures;
  }

  private keep({ batch: { verdicts, texts, textEnds }, origin }: Piece<CheckBatch>): void {
    if ((this.bytesKept += texts.length) > MOST_BYTES_KEPT) {
      throw new InputError('only the first 2 GB of an original are kept in memory');
    }
    const table = new VerdictTable(verdicts);
    const batch = this.batches.push(asBuffer(texts)) - 1;
    for (let row = 0; row < table.count; row++, this.featuresRead++) {
      const { status, entry, isRounded, detail } = table.verdict(row);
      const forgiven = detail?.forgiven;
      if (forgiven && forgiven.extra.length + forgiven.renamed.length > 0) this.hasOtherFields = true;
      if (status !== 'match' || isRounded) {
        if (status !== 'invalid') this.strangers++;
      } else if (this.cells[entry * Column.Count + Column.Copies]++ === 0) {
        const { line, column } = positionFrom(origin, table.position(row));
        const cells = [batch, row === 0 ? 0 : textEnds[row - 1], textEnds[row], this.featuresRead, line, column];
        this.cells.set(cells, entry * Column.Count + Column.Batch);
      }
    }
  }

  /** Features that differ only past the precision have an entry each, and all match the first of those. */
  holderOf(entry: number): number {
    let holder = entry;
    while (holder > 0 && this.copies(holder) === 0 && this.source.entries.areTwins(holder - 1, holder)) holder--;
    return holder;
  }
}
