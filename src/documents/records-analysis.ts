import type { Geometry } from 'geojson';
import { folded } from '../base/plain-text';
import { isText, textIn } from '../changes/converted/spelling';
import { propertyKeys } from '../changes/originals/original';
import type { Splice } from '../changes/restore/patch';
import { type Repair, repairedText } from '../changes/restore/restore';
import { FeatureReader } from '../features/feature-reader';
import { featureFrom } from '../features/label';
import { RecordReader } from '../formats/json/records';
import type { OpenOptions } from '../formats/options';
import { NONE } from '../json/tape';
import type { FeatureSource } from '../registry/source';
import type { Feature } from '../signature/feature';
import type { Verdict } from '../verdicts/verdict';
import type { Snapshot } from './document-analysis';
import { geometryCells } from './geometry-cells';
import { JsonAnalysis } from './json-analysis';
import type { Span, Text } from './text';

/** A document of JSON records whose geometry is in fields that are named, such as `lon` and `lat`. */
export class RecordsAnalysis extends JsonAnalysis {
  private readonly records: RecordReader;

  constructor(text: Text, sources: FeatureSource[], options: OpenOptions) {
    super(text, sources, { at: options.at, crs: options.crs, nested: false });
    this.records = new RecordReader(options);
  }

  override get namesNoCrs(): boolean {
    return (this.options.crs ?? this.records.crs) === undefined;
  }

  override *read(): Generator<number, this> {
    yield* super.read();
    this.holds = 'geojson';
    if (this.options.crs === undefined) this.crs = this.records.crs ?? this.crs;
    return this;
  }

  override textOf(index: number): string {
    const record = this.written(index);
    return record?.form === 'record' && !record.problem ? this.records.read(record) : super.textOf(index);
  }

  override snapshot(): Snapshot {
    return this.snapshotOf();
  }

  override geometrySpan(index: number): Span | undefined {
    const record = this.written(index);
    const token = record && this.records.geometryTokens(record).find((each) => each !== NONE);
    return token === undefined ? super.geometrySpan(index) : this.spanOf(index, record!, token);
  }

  override restoreEdit(index: number, { geometry, fields }: Repair): Splice {
    const inFields = geometry === undefined ? [] : this.fieldsFor(geometry, this.written(index));
    return super.restoreEdit(index, { fields: new Map([...inFields, ...fields]) });
  }

  override insertEdit(features: string[]): Splice {
    const model = this.total > 0 ? this.written(this.total - 1) : undefined;
    const records = features.map((text) => {
      const { tape, geometry, properties } = featureFrom(text)!;
      return repairedText(tape.text(properties), { fields: new Map(this.fieldsFor(tape.text(geometry), model)) });
    });
    return super.insertEdit(records);
  }

  protected override verdictOn(feature: Feature, reader: FeatureReader): Verdict {
    if (feature.form !== 'record' || feature.problem) return super.verdictOn(feature, reader);
    let verdict: Verdict | undefined;
    const translated = new FeatureReader((line) => (verdict = super.verdictOn(line, translated)), {
      within: 'sequence',
      isTranslated: true,
      crs: reader.crs,
    });
    translated.push(`${this.records.read(feature)}\n`);
    translated.restingIn();
    // A place in that line is none in the document.
    if (verdict!.detail?.cause) verdict!.detail.cause.within = { offset: 0, line: 1, column: 1 };
    return verdict!;
  }

  /** The values that hold a geometry, written as `model` has its own. One within another value comes with that. */
  private fieldsFor(geometry: string, model: Feature | undefined): [name: string, value: string][] {
    const { kind, fields } = this.records;
    const [first = NONE] = model ? this.records.geometryTokens(model) : [];
    const example = first === NONE ? '' : model!.tape.text(first);
    const cells = geometryCells(JSON.parse(geometry) as Geometry | null, kind, fields.length, textIn(example));
    const isJson = !isText(example) && (kind === 'point' || /^[[{]/.test(example));
    const keys = [...(model ? propertyKeys(model).keys() : [])];
    return fields.flatMap((field, axis) => {
      if (field.startsWith('/') && !keys.includes(field)) return [];
      const name = keys.includes(field) ? field : (keys.find((key) => folded(key) === folded(field)) ?? field);
      return [[name, cells[axis] === '' ? 'null' : isJson ? cells[axis] : JSON.stringify(cells[axis])]];
    });
  }
}
