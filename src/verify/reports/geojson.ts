import type { Input } from '../../formats/input';
import type { CheckedFeature, FileCheck } from '../file-check';
import { STATUSES, type Status } from '../status';
import { Envelope, crsMember } from './envelope';
import type { Report, ReportedFile } from './report';
import { Styler } from './styled-feature';

/** One file's features as a FeatureCollection, a feature a line, coloured by status. */
export class GeoJsonReport implements Report {
  readonly needs = { keepsTextOf: STATUSES };
  private readonly envelope = new Envelope();
  private started: { check: FileCheck; styler: Styler; members: string[] } | undefined;
  private last: Buffer | undefined;
  private written = 0;

  constructor(private readonly includes: (status: Status) => boolean = () => true) {}

  watch(input: Input): Input {
    return this.envelope.watch(input);
  }

  features(features: CheckedFeature[], { check }: ReportedFile): string {
    if (features.length === 0) return '';
    let text = this.started ? '' : this.start(check, features[0].text);
    for (const feature of features) {
      this.last = feature.text;
      if (!this.includes(feature.verdict.status)) continue;
      text += `${this.written++ === 0 ? '' : ','}\n${this.started!.styler.style(String(feature.text), feature.verdict)}`;
    }
    return text;
  }

  endOfFile({ check }: ReportedFile): string {
    return this.started ? '' : this.start(check, undefined);
  }

  end(): string {
    if (!this.started) return '';
    const { check, members } = this.started;
    const keyOf = (member: string): string => member.slice(0, member.indexOf('":'));
    // GeoJSON may name its system as late as its last line.
    const late = [...(this.last ? this.envelope.after(this.last) : []), ...crsMember(check.crs)];
    const all = [...members, ...late];
    const unwritten = late.filter(
      (member, i) => all.findIndex((other) => keyOf(other) === keyOf(member)) === members.length + i,
    );
    return `\n${[']', ...unwritten].join()}}\n`;
  }

  private start(check: FileCheck, first: Buffer | undefined): string {
    const members = first ? this.envelope.before(first) : [];
    if (check.input.converted) members.push(...crsMember(check.crs));
    this.started = { check, styler: new Styler(check.checker), members };
    return `{${['"type":"FeatureCollection"', ...members].join()},"features":[`;
  }
}
