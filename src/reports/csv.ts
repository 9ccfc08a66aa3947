import { printable } from '../base/plain-text';
import type { Missing } from '../changes/explain/missing';
import { inHex } from '../signature/signer';
import type { CheckedFeature } from '../verdicts/file-check';
import { STATUSES, type Status, statusForPrograms } from '../verdicts/status';
import { type Finding, type Report, type ReportedFile, findingOf } from './report';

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
  return csvRow([
    ...where,
    signature?.id,
    label,
    statusForPrograms(verdict.status),
    source?.name,
    ...hashes,
    details.join('; '),
  ]);
}

// CSV has no escapes of its own, and often ends up on a terminal by way of a pipe or a log.
const TERMINAL_CODE = /[^\P{Cc}\t\r\n]/gu;
// A spreadsheet runs a cell that starts with one of these, in either width, even after white space.
const FORMULA_START = /^(\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n])/;
const NUMBER = /^-?\d+(\.\d+)?$/;

/** One line of CSV (RFC 4180). Text that a spreadsheet would run as a formula gets an apostrophe before it. */
export function csvRow(cells: (string | number | null | undefined)[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

function csvCell(value: string | number | null | undefined): string {
  if (typeof value !== 'string') return String(value ?? '');
  const inert = value.replace(TERMINAL_CODE, printable);
  const text = FORMULA_START.test(inert) && !NUMBER.test(inert) ? `'${inert}` : inert;
  // Semicolons and tabs too, as some spreadsheets split on them.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
