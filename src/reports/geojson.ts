import { DEFAULT_CRS, crsName } from '../crs/names';
import type { Input } from '../features/input';
import { tryParse } from '../json/parse';
import { Kind, NONE, ROOT } from '../json/tape';
import type { CheckedFeature, FileCheck } from '../verdicts/file-check';
import { STATUSES, outcomeOf } from '../verdicts/status';
import { type FeatureFilter, type Report, type ReportedFile, fieldChangesOf, rowOf } from './report';
import { Styler, membersOf } from './styled-feature';

/** One file's features as a FeatureCollection, a feature a line, coloured by status. A comparison has the removed too. */
export class GeoJsonReport implements Report {
  readonly needs = { keepsTextOf: STATUSES };
  private readonly envelope = new Envelope();
  private started: { check: FileCheck; styler: Styler; members: string[] } | undefined;
  private last: Buffer | undefined;
  private written = 0;
  private fieldChanges: string[] = [];

  constructor(private readonly includes: FeatureFilter = () => true) {}

  watch(input: Input): Input {
    return this.envelope.watch(input);
  }

  async features(features: CheckedFeature[], file: ReportedFile): Promise<string> {
    if (features.length === 0) return '';
    let text = this.started ? '' : this.start(file.check, features[0].text);
    for (const feature of features) {
      const { verdict } = feature;
      this.last = feature.text;
      const change = file.comparison ? (await rowOf(feature, file)).outcome : undefined;
      if (!this.includes(verdict.status, change ?? outcomeOf(verdict.status))) continue;
      text += this.item(this.started!.styler.style(String(feature.text), verdict, change));
    }
    return text;
  }

  /** A source's missing features are left out: in the file they would pass for the user's. */
  removed(features: string[], { check }: ReportedFile): string {
    const start = this.started ? '' : this.start(check, undefined);
    return (
      start +
      (this.includes('unknown', 'removed') ? features : [])
        .map((text) => this.item(this.started!.styler.styleRemoved(text)))
        .join('')
    );
  }

  endOfFile(file: ReportedFile): string {
    this.fieldChanges = fieldChangesOf(file);
    return this.started ? '' : this.start(file.check, undefined);
  }

  end(): string {
    if (!this.started) return '';
    const { check, members } = this.started;
    const keyOf = (member: string): string => member.slice(0, member.indexOf('":'));
    // GeoJSON may name its system as late as its last line.
    const late = [...(this.last ? this.envelope.after(this.last) : []), ...crsMember(check.crs)];
    if (this.fieldChanges.length > 0) late.push(`"fingerprint-fields":${JSON.stringify(this.fieldChanges)}`);
    const all = [...members, ...late];
    const unwritten = late.filter(
      (member, i) => all.findIndex((other) => keyOf(other) === keyOf(member)) === members.length + i,
    );
    return `\n${[']', ...unwritten].join()}}\n`;
  }

  private item(text: string): string {
    return `${this.written++ === 0 ? '' : ','}\n${text}`;
  }

  private start(check: FileCheck, first: Buffer | undefined): string {
    const members = first ? this.envelope.before(first) : [];
    if (check.input.translated) members.push(...crsMember(check.crs));
    this.started = { check, styler: new Styler(check.checker), members };
    return `{${['"type":"FeatureCollection"', ...members].join()},"features":[`;
  }
}

const MOST_BYTES = 1024 * 1024;

/** What a FeatureCollection has around its features, such as a name, a licence and `crs`, which the reader passes over. */
export class Envelope {
  private readonly head: Buffer[] = [];
  private headBytes = 0;
  private readonly tail: Buffer[] = [];
  private tailBytes = 0;

  /** The same input, of which the start and the end are kept as they go by. */
  watch(input: Input): Input {
    return input.translated ? input : { ...input, chunks: this.keepEnds(input.chunks) };
  }

  /** The collection's members before its first feature, each as `"key":value`. */
  before(first: Buffer): string[] {
    const head = Buffer.concat(this.head);
    const at = head.indexOf(first.subarray(0, MOST_BYTES / 2));
    return at < 0 ? [] : otherMembers(`${head.toString('utf8', 0, at)}]}`);
  }

  after(last: Buffer): string[] {
    const tail = Buffer.concat(this.tail);
    const end = last.subarray(-MOST_BYTES / 2);
    const at = tail.lastIndexOf(end);
    return at < 0 ? [] : otherMembers(`{"features":[0${tail.toString('utf8', at + end.length)}`);
  }

  private async *keepEnds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      if (this.headBytes < MOST_BYTES) this.head.push(chunk);
      this.headBytes += chunk.length;
      this.tail.push(chunk);
      this.tailBytes += chunk.length;
      while (this.tailBytes - this.tail[0].length >= MOST_BYTES) this.tailBytes -= this.tail.shift()!.length;
      yield chunk;
    }
  }
}

/** The `crs` member of the 2008 GeoJSON specification, as GDAL writes it. The default system needs none. */
export function crsMember(crs: string): string[] {
  const name = /^\w+:\w+$/.test(crs) ? `urn:ogc:def:crs:${crs.replace(':', '::')}` : crs;
  const written = crsName(name) === crs ? name : crs;
  return crs === DEFAULT_CRS ? [] : [`"crs":${JSON.stringify({ type: 'name', properties: { name: written } })}`];
}

function otherMembers(text: string): string[] {
  const { tape } = tryParse(text);
  if (!tape || tape.kind(ROOT) !== Kind.Object || tape.member(ROOT, 'features') === NONE) return [];
  const others = membersOf(tape, ROOT).filter(([key]) => key !== '"type"' && key !== '"features"');
  return others.map(([key, value]) => `${key}:${value}`);
}
