import { inHex } from '../../signature/signer';
import type { Missing } from '../explain/missing';
import type { CheckedFeature } from '../file-check';
import { STATUSES, type Status } from '../status';
import { csvRow } from './csv-row';
import { type Finding, findingOf } from './finding';
import type { Report, ReportedFile } from './report';

const COLUMNS = [
  'file',
  'index',
  'line',
  'column',
  'id',
  'label',
  'status',
  'source',
  'geometry',
  'properties',
  'details',
];

/** A row for each feature, and for each entry that is missing. */
export class CsvReport implements Report {
  readonly needs = { keepsTextOf: STATUSES, keepsSignatures: true };
  private header = csvRow(COLUMNS);

  constructor(private readonly includes: (status: Status) => boolean = () => true) {}

  async features(features: CheckedFeature[], { name, explainer }: ReportedFile): Promise<string> {
    let text = this.takeHeader();
    for (const feature of features) {
      if (this.includes(feature.verdict.status)) text += featureRow(name, feature, await findingOf(feature, explainer));
    }
    return text;
  }

  missing({ originals, entries }: Missing, { name }: ReportedFile): string {
    const rows = entries.map((entry) => {
      const { id, geometry, properties } = inHex(originals.source.entries.get(entry));
      const label = originals.labelOf(entry);
      return csvRow([name, null, null, null, id, label, 'missing', originals.source.name, geometry, properties, null]);
    });
    return this.takeHeader() + rows.join('');
  }

  private takeHeader(): string {
    const { header } = this;
    this.header = '';
    return header;
  }
}

function featureRow(file: string, feature: CheckedFeature, { label, details }: Finding): string {
  const { index, place, verdict, source, signature } = feature;
  const where = [file, index, place.line, place.column];
  const hashes = [signature?.geometry, signature?.properties];
  return csvRow([...where, signature?.id, label, verdict.status, source?.name, ...hashes, details.join('; ')]);
}
