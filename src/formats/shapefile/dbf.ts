import { InputError, type Warn } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import { Char } from '../../json/ascii';
import type { JsonValue } from '../../json/parse';
import type { ByteReader } from '../byte-reader';
import { type Properties, Unreadable } from '../lines';
import { numberIn } from '../values';
import { type Decode, decoderFor } from './code-page';

/** The header and each field's descriptor are this long. */
const BLOCK_BYTES = 32;
const NAME_BYTES = 11;
const END_OF_FIELDS = 0x0d;
const DAMAGED = 'the header of the .dbf is damaged';

/** The header of a dBASE table, and how to read the records that follow it. */
export interface Table {
  count: number;
  recordBytes: number;
  propertiesOf(record: Buffer): Properties;
}

interface DbfField {
  name: string;
  start: number;
  end: number;
  read(text: string): JsonValue;
}

/** A value that is not of its field's type stays text, so that nothing is lost. */
const TYPES: Record<string, DbfField['read']> = {
  C: (text) => text,
  N: readNumber,
  F: readNumber,
  D: (text) => (/^0*$/.test(text.trim()) ? null : text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')),
  L: (text) => (/^[TY]$/i.test(text) ? true : /^[FN]$/i.test(text) ? false : /^\??$/.test(text) ? null : text),
};

export async function readTable(reader: ByteReader, cpg: string, warn: Warn): Promise<Table> {
  const header = await reader.read(BLOCK_BYTES);
  const headerBytes = header.readUInt16LE(8);
  const recordBytes = header.readUInt16LE(10);
  if (headerBytes < BLOCK_BYTES) throw new InputError(DAMAGED);
  const decode = decoderFor(cpg, header[29], warn);
  const fields = readFields(await reader.read(headerBytes - BLOCK_BYTES), decode);
  if ((fields.at(-1)?.end ?? 1) > recordBytes) throw new InputError(DAMAGED);
  return {
    count: header.readUInt32LE(4),
    recordBytes,
    propertiesOf: (record) =>
      fields.map(({ name, start, end, read }) => [name, read(decode(unpadded(record, start, end)))]),
  };
}

/** A record is only marked as deleted until the table is next packed. */
export function isDeleted(record: Buffer): boolean {
  return record[0] === Char.Star;
}

function readFields(descriptors: Buffer, decode: Decode): DbfField[] {
  const fields: DbfField[] = [];
  let start = 1;
  for (let at = 0; at + BLOCK_BYTES <= descriptors.length && descriptors[at] !== END_OF_FIELDS; at += BLOCK_BYTES) {
    const name = nameIn(descriptors.subarray(at, at + NAME_BYTES), decode);
    const type = String.fromCharCode(descriptors[at + NAME_BYTES]);
    if (!(type in TYPES)) {
      throw new InputError(`the field ${quoted(name)} of the .dbf is of type ${quoted(type)}, which no Shapefile has`);
    }
    const end = start + descriptors[at + 16];
    fields.push({ name, start, end, read: TYPES[type] });
    start = end;
  }
  return fields;
}

function nameIn(slot: Buffer, decode: Decode): string {
  const bytes = unpadded(slot, 0, slot.includes(0) ? slot.indexOf(0) : slot.length);
  try {
    return decode(bytes);
  } catch (error) {
    // Writers cut a name to ten bytes, even within a character.
    if (error instanceof Unreadable) return bytes.toString();
    throw error;
  }
}

function unpadded(bytes: Buffer, start: number, end: number): Buffer {
  let last = end;
  while (last > start && (bytes[last - 1] === Char.Space || bytes[last - 1] === 0)) last--;
  return bytes.subarray(start, last);
}

function readNumber(padded: string): JsonValue {
  const text = padded.trim();
  return /^\**$/.test(text) ? null : (numberIn(text) ?? text);
}
