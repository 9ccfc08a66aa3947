import { setImmediate } from 'node:timers/promises';
import type { Geometry } from 'geojson';
import { CHUNK_BYTES } from '../base/chunks';
import { UNREADABLE_MEMBER } from '../features/input';
import { type JsonValue, toText } from '../json/parse';

/** A list and not an object, so that a name given twice is still there to be reported. */
export type Properties = [name: string, value: JsonValue][];

/** A feature or, with no `geometry` at all, a plain record. */
export interface Row {
  geometry?: Geometry | null;
  properties: Properties;
  id?: JsonValue;
}

/** Thrown for one feature that cannot be converted. The file's other features are still read. */
export class Unreadable extends Error {}

/** A record with one of these names could be taken for GeoJSON. */
const GEOJSON_MEMBERS = new Set(['type', 'geometry']);

/** The line of converted text for one row, or the line that says why there is none. */
export function lineFor(convert: () => Row): string {
  try {
    const { geometry, properties, id } = convert();
    const members = `{${properties.map(([name, value]) => `${JSON.stringify(name)}:${toText(value)}`).join(',')}}`;
    if (geometry === undefined && id === undefined && !properties.some(([name]) => GEOJSON_MEMBERS.has(name))) {
      return members;
    }
    const idMember = id === undefined ? '' : `"id":${toText(id)},`;
    return `{"type":"Feature",${idMember}"properties":${members},"geometry":${JSON.stringify(geometry ?? null)}}`;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return unreadableLine(error.message);
  }
}

export function unreadableLine(cause: string): string {
  return toText({ type: 'Feature', [UNREADABLE_MEMBER]: cause, properties: null });
}

/** Joins lines into chunks of about `CHUNK_BYTES`. No lines give an empty list, as text with no JSON is an error. */
export async function* inChunks(lines: AsyncIterable<string> | Iterable<string>): AsyncGenerator<Buffer> {
  let text = '';
  let isEmpty = true;
  for await (const line of lines) {
    isEmpty = false;
    if ((text += `${line}\n`).length < CHUNK_BYTES) continue;
    yield Buffer.from(text);
    text = '';
    // Some readers never wait for the disk, and would keep the editor from doing anything else.
    await setImmediate();
  }
  yield Buffer.from(isEmpty ? '[]\n' : text);
}
