import { InputError } from '../../base/errors';
import { FeatureReader } from '../../features/feature-reader';
import type { Input } from '../../features/input';
import { toText, toValue } from '../../json/parse';
import { type Feature, isGeoJson } from '../../signature/feature';
import { unreadableLine } from '../lines';
import type { FormatOptions } from '../options';

/** Takes an input apart into its features and records, to be put together as translated text. */
export class FeatureLines {
  count = 0;
  hasGeoJson = false;
  private readonly reader: FeatureReader;
  private readonly ready: string[] = [];
  private readonly startLines: number[] = [];

  constructor(
    private readonly input: Input,
    { at, nested }: FormatOptions,
    private readonly convert: (feature: Feature) => string = textOfFeature,
  ) {
    const where = input.translated ? { isTranslated: true } : { at, searches: nested };
    this.reader = new FeatureReader((feature) => this.visit(feature), where);
  }

  /** The coordinate system that the text has named so far. */
  get crs(): string | undefined {
    return this.reader.crs;
  }

  readonly lineOf = (index: number): number | undefined => this.startLines[index];

  async *lines(): AsyncGenerator<string> {
    for await (const chunk of this.input.chunks) {
      this.reader.push(chunk);
      yield* this.ready.splice(0);
    }
    this.reader.end();
    yield* this.ready.splice(0);
  }

  private visit(feature: Feature): void {
    const { problem } = feature;
    const { line } = this.reader.countTo(feature.start).position;
    if (problem && feature.form === 'broken') throw new InputError(problem.reason, { line });
    if (!this.input.translated) this.startLines.push(line);
    this.count++;
    this.hasGeoJson ||= isGeoJson(feature);
    this.ready.push(problem ? unreadableLine(problem.reason) : this.convert(feature));
  }
}

/** On one line. */
export function textOfFeature({ tape, start, end }: Feature): string {
  const text = tape.bytes.toString('utf8', start, end);
  // A comment would swallow the rest of the line.
  return text.includes('//') && /[\r\n]/.test(text) ? toText(toValue(tape)) : text.replace(/[\r\n]/g, ' ');
}
