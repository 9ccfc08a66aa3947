import type { FeatureReader } from '../formats/geojson/feature-reader';
import type { Job } from '../formats/geojson/job';
import { ByteWriter } from '../json/bytes';
import { Entries, type EntryColumns } from '../registry/entries';
import type { FeatureSource } from '../registry/source';
import type { Feature } from '../signature/feature';
import { Checker, type CheckerOptions } from './checker';
import { SignatureCollector, type SignatureList } from './signature-list';
import type { Status } from './status';
import { type VerdictColumns, VerdictTable } from './verdict-table';

export interface CheckJobOptions extends CheckerOptions {
  /** The statuses whose features' text is wanted. */
  keepsTextOf?: readonly Status[];
  keepsSignatures?: boolean;
}

export interface CheckSpec {
  kind: 'check';
  sources: (Omit<FeatureSource, 'entries'> & { entries: EntryColumns })[];
  options: CheckJobOptions;
}

export interface CheckBatch {
  verdicts: VerdictColumns;
  signatures: SignatureList;
  /** The kept texts one after another, and where each feature's ends. */
  texts: Uint8Array;
  textEnds: number[];
}

/** Gives each feature its verdict. */
export class CheckJob implements Job<CheckBatch> {
  private readonly checker: Checker;
  private readonly texts = new ByteWriter();
  private textEnds: number[] = [];
  private table = new VerdictTable();
  private readonly signatures = new SignatureCollector();

  constructor(
    sources: FeatureSource[],
    private readonly options: CheckJobOptions,
  ) {
    this.checker = new Checker(sources, options);
  }

  static from({ sources, options }: CheckSpec): CheckJob {
    return new CheckJob(
      sources.map((source) => ({ ...source, entries: new Entries(source.entries) })),
      options,
    );
  }

  get spec(): CheckSpec {
    const sources = this.checker.sources.map((source) => ({ ...source, entries: source.entries.columns }));
    return { kind: 'check', sources, options: this.options };
  }

  visit(feature: Feature, reader: FeatureReader): void {
    const { keepsTextOf, keepsSignatures } = this.options;
    const verdict = this.checker.check(feature, reader);
    this.table.add(verdict, reader.countTo(feature.start));
    if (keepsTextOf?.includes(verdict.status)) this.texts.copy(feature.tape.words, feature.start, feature.end);
    this.textEnds.push(this.texts.length);
    if (keepsSignatures) this.signatures.add(this.checker.signature(feature, verdict));
  }

  take(): CheckBatch {
    const { table, textEnds } = this;
    this.table = new VerdictTable();
    this.textEnds = [];
    return { verdicts: table.columns, signatures: this.signatures.take(), texts: this.texts.take(), textEnds };
  }
}
