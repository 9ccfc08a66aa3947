import { DEFAULT_CRS, crsName } from '../../formats/crs';
import type { Input } from '../../formats/input';
import { tryParse } from '../../json/parse';
import { Kind, NONE, ROOT } from '../../json/tape';
import { membersOf } from './styled-feature';

const MOST_BYTES = 1024 * 1024;

/** What a FeatureCollection has around its features, such as a name, a licence and `crs`, which the reader passes over. */
export class Envelope {
  private readonly head: Buffer[] = [];
  private headBytes = 0;
  private readonly tail: Buffer[] = [];
  private tailBytes = 0;

  /** The same input, of which the start and the end are kept as they go by. */
  watch(input: Input): Input {
    return input.converted ? input : { ...input, chunks: this.keepEnds(input.chunks) };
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
