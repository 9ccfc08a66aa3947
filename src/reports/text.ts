import { fileChecksum } from '../base/chunks';
import { atPlace } from '../base/errors';
import { formatCount, linesText, listOfWords, plural } from '../base/plain-text';
import {
  type ConversionSummary,
  conversionLines,
  describeWantedOriginal,
  offerLines,
} from '../changes/converted/summary';
import { diagnose } from '../changes/diagnosis/diagnose';
import { type Failure, Sample } from '../changes/diagnosis/sample';
import type { Missing } from '../changes/explain/explainer';
import { detailsOf } from '../changes/explain/row';
import { featureFrom } from '../features/label';
import { extensionOf } from '../formats/extensions';
import { type FeatureSource, nounFor } from '../registry/source';
import type { TrackRecord } from '../registry/track-record';
import { TRACKING_FILE } from '../registry/tracking';
import type { CheckedFeature } from '../verdicts/file-check';
import type { Ledger } from '../verdicts/ledger';
import { STATUSES, allCounts, failsMostly, isChanged, isFailure } from '../verdicts/status';
import { NoteTally, type Report, type ReportedFile, isNoteworthy } from './report';

/** What is gathered from a file's features for its summary. */
class Gathered {
  readonly notes = new NoteTally();
  readonly convertedNotes = new NoteTally();
  readonly failures = new Sample<Failure>();
  readonly whyUnavailable = new Map<FeatureSource, string>();
  readonly excused = { kept: 0, own: 0 };
  missing = 0;
}

/** Each feature that does not match, and how it differs; then the file's counts and what is worth saying once. */
export class TextReport implements Report {
  readonly needs;
  readonly namesConversion = true;
  private readonly gathered = new WeakMap<ReportedFile, Gathered>();

  constructor(
    /** Whether a match with a note gets a line too. */
    private readonly isStrict: boolean,
  ) {
    this.needs = { keepsTextOf: isStrict ? STATUSES : [], isExplained: true };
  }

  async features(features: CheckedFeature[], file: ReportedFile): Promise<string> {
    const gathered = this.gatheredFrom(file);
    const lines: string[] = [];
    for (const feature of features) {
      for (const note of feature.notes) {
        (feature.verdict.status === 'match' ? gathered.notes : gathered.convertedNotes).add(note);
      }
      // They may be thousands, and the summary says what they went through.
      const { excuse } = feature.verdict.detail ?? {};
      if (excuse) gathered.excused[excuse]++;
      if ((!isNoteworthy(feature, this.isStrict) && excuse !== 'kept') || feature.verdict.status === 'converted') {
        continue;
      }
      const { place, verdict, source, problem } = feature;
      const row = await file.explainer.rowOf(feature);
      if (isFailure(verdict.status) && !excuse) {
        gathered.failures.offer(() => ({
          feature: featureFrom(String(feature.text))!,
          verdict,
          differences: row.differences,
        }));
      }
      if (row.whyUnavailable) gathered.whyUnavailable.set(source!, row.whyUnavailable);
      const heading = `${verdict.status}${excuse ? ', kept' : ''}: ${row.label()}${source ? ` (${source.name})` : ''}`;
      const at = { file: file.name, ...(problem?.place ?? place) };
      if (isChanged(verdict.status)) lines.push(atPlace(at, heading), ...detailsOf(row).map(indented));
      else lines.push(atPlace(at, [heading, ...detailsOf(row)].join('; ')));
    }
    return linesText(lines);
  }

  missing(missing: Missing, file: ReportedFile): string {
    const { originals, entries } = missing;
    const gathered = this.gatheredFrom(file);
    gathered.missing += entries.length;
    if (!entries.every((entry) => originals.has(entry))) {
      gathered.whyUnavailable.set(originals.source, originals.whyUnavailable);
    }
    return linesText(missingLines(missing, file.name));
  }

  async endOfFile(file: ReportedFile): Promise<string> {
    const { ledger } = file.check;
    const { notes, convertedNotes, failures, whyUnavailable, missing, excused } = this.gatheredFrom(file);
    const counts = ledger.total === 0 ? [`no ${nounFor(...ledger.sources)}s`] : allCounts(ledger);
    if (missing > 0) counts.push(`${formatCount(missing)} missing`);
    const { summary } = file;
    const remarks = notes.lines();
    const twin = remarks.length === 0 ? await identicalSource(file) : undefined;
    if (twin) remarks.push(`identical to the file registered as ${JSON.stringify(twin.name)}`);
    if (summary) remarks.push(...summaryLines(summary, ledger.count('converted') > 0 && !file.acceptsConverted));
    if (file.tracked) {
      remarks.push(
        trackingLine(file.tracked.record, excused, ledger),
        ...file.shortfalls.map(({ message }) => message),
      );
    }
    remarks.push(...convertedNotes.lines(['converted', 'converted']));
    for (const originals of summary && (file.acceptsConverted || failsMostly(ledger)) ? summary.unavailable : []) {
      remarks.push(`${describeWantedOriginal(originals)} ${file.advice?.toLocate(originals.source) ?? ''}`);
      whyUnavailable.delete(originals.source);
    }
    for (const [source, why] of whyUnavailable) {
      remarks.push(
        `The original is unavailable for ${JSON.stringify(source.name)}: ${why}. ${file.advice?.toLocate(source) ?? ''}`,
      );
    }
    const diagnosis = await diagnose(ledger, failures.items, file.explainer, summary);
    if (diagnosis) remarks.push(diagnosis.message);
    if (diagnosis?.remedy) remarks.push(...(file.advice?.toRemedy(diagnosis.source, diagnosis.remedy) ?? []));
    return linesText([`${file.name}: ${counts.join(', ')}`, ...remarks.map(indented)]);
  }

  private gatheredFrom(file: ReportedFile): Gathered {
    if (!this.gathered.has(file)) this.gathered.set(file, new Gathered());
    return this.gathered.get(file)!;
  }
}

function trackingLine({ ownFeatures }: TrackRecord, { kept, own }: Gathered['excused'], ledger: Ledger): string {
  const noun = nounFor(...ledger.sources);
  const excused = [
    ...(kept > 0 ? [plural(kept, 'kept change')] : []),
    ...(own > 0 ? [`${plural(own, noun)} of its own`] : []),
  ];
  const isNews = !ownFeatures && ledger.count('unknown') > 0;
  return `held to its record in ${TRACKING_FILE}${excused.length > 0 ? `, which lets ${listOfWords(excused)} pass` : ''}${isNews ? `; it was tracked with no ${noun}s of its own` : ''}`;
}

export function missingLines({ originals, entries }: Missing, file: string): string[] {
  return entries.map((entry) => `${file}: missing: ${originals.labelOf(entry)} (${originals.source.name})`);
}

/** The conversion, what it would take to accept it, and what tools did beyond it. */
export function summaryLines(summary: ConversionSummary, namesFlag: boolean): string[] {
  const how = namesFlag ? ['A converted copy passes with --converted.'] : [];
  return [...conversionLines(summary), ...how, ...offerLines(summary, 'command line'), ...summary.remarks];
}

export function indented(line: string): string {
  return `  ${line}`;
}

/** The source whose checksum the file has. The file is read again only if it is all of a source and no more. */
async function identicalSource({ name, check: { ledger } }: ReportedFile): Promise<FeatureSource | undefined> {
  // A Shapefile's checksum leaves out its table.
  if (ledger.count('match') < ledger.total || extensionOf(name) === 'shp') return undefined;
  const candidates = ledger.sources.filter(({ file, entries }) => file?.sha256 && entries.count <= ledger.total);
  const whole = candidates.filter((source) => ledger.hasAllOf(source));
  const checksum = whole.length > 0 ? await fileChecksum(name) : undefined;
  return whole.find(({ file }) => file?.sha256 === checksum);
}
