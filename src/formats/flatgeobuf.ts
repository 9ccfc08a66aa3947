// The library's own reader rounds 64-bit integers and takes a file cut short for a whole one, so only its schema is used.
import { ByteBuffer } from 'flatbuffers';
import { ColumnType } from 'flatgeobuf/lib/mjs/flat-geobuf/column-type.js';
import { Feature } from 'flatgeobuf/lib/mjs/flat-geobuf/feature.js';
import type { Geometry as Shape } from 'flatgeobuf/lib/mjs/flat-geobuf/geometry.js';
import { Header } from 'flatgeobuf/lib/mjs/flat-geobuf/header.js';
import { calcTreeSize } from 'flatgeobuf/lib/mjs/packedrtree.js';
import type { Geometry, Position } from 'geojson';
import { InputError, type Warn } from '../base/errors';
import { crsOfCode, crsOfWkt } from '../crs/names';
import type { Input, Translation } from '../features/input';
import { asBuffer } from '../json/bytes';
import type { JsonValue } from '../json/parse';
import { ByteReader, cutShort } from './byte-reader';
import {
  MEASURES_LEFT_OUT,
  PART_TYPES,
  TYPE_NAMES,
  checkDepth,
  damaged,
  notInGeoJson,
  ofParts,
  positionOf,
  splitAt,
  withinBounds,
} from './geometry/types';
import { type Properties, type Row, Unreadable, inChunks, lineFor } from './lines';
import type { OpenOptions } from './options';
import { hexOf, jsonIn, shortestFloat, utf8Text } from './values';

const NAME = 'the FlatGeobuf';
const MAGIC_BYTES = 8;
const VERSION = 3;
const POLYGON = TYPE_NAMES.indexOf('Polygon');

interface FgbColumn {
  name: string;
  type: ColumnType;
}

/** Each type's size in bytes, where that is fixed and not written before the value, and how to read it. */
const VALUES: Record<ColumnType, [size: number | undefined, read: (bytes: Buffer) => JsonValue]> = {
  [ColumnType.Bool]: [1, (bytes) => bytes[0] !== 0],
  [ColumnType.Byte]: [1, (bytes) => bytes.readInt8()],
  [ColumnType.UByte]: [1, (bytes) => bytes.readUInt8()],
  [ColumnType.Short]: [2, (bytes) => bytes.readInt16LE()],
  [ColumnType.UShort]: [2, (bytes) => bytes.readUInt16LE()],
  [ColumnType.Int]: [4, (bytes) => bytes.readInt32LE()],
  [ColumnType.UInt]: [4, (bytes) => bytes.readUInt32LE()],
  [ColumnType.Long]: [8, (bytes) => bytes.readBigInt64LE()],
  [ColumnType.ULong]: [8, (bytes) => bytes.readBigUInt64LE()],
  [ColumnType.Float]: [4, (bytes) => shortestFloat(bytes.readFloatLE())],
  [ColumnType.Double]: [8, (bytes) => bytes.readDoubleLE()],
  [ColumnType.String]: [undefined, utf8Text],
  [ColumnType.DateTime]: [undefined, utf8Text],
  [ColumnType.Json]: [undefined, (bytes) => jsonIn(utf8Text(bytes))],
  [ColumnType.Binary]: [undefined, hexOf],
};

export async function openFlatGeobuf(chunks: AsyncIterable<Buffer>, { warn }: OpenOptions): Promise<Input> {
  const reader = new ByteReader(chunks, NAME);
  const version = (await reader.read(MAGIC_BYTES))[3];
  if (version !== VERSION) throw new InputError(`it is FlatGeobuf version ${version}, and only ${VERSION} is read`);
  const header = Header.getRootAsHeader(await nextTable(reader));
  const { columns, ...system } = readHeader(header, warn);
  return {
    chunks: inChunks(lines(reader, header, columns)),
    translated: { format: 'FlatGeobuf', ...system, untyped: false },
  };
}

function readHeader(header: Header, warn: Warn): { columns: FgbColumn[] } & Pick<Translation, 'crs' | 'crsDefinition'> {
  try {
    if (header.hasM()) warn(MEASURES_LEFT_OUT);
    if (header.hasT() || header.hasTm()) warn('the times of its positions (T) are in no signature');
    const crs = header.crs();
    const named = crs ? crsOfCode(crs.org() ?? 'EPSG', crs.codeString() ?? crs.code()) : undefined;
    const crsDefinition = crs?.wkt() ?? undefined;
    return { columns: columnsOf(header), crs: named ?? crsOfWkt(crsDefinition ?? ''), crsDefinition };
  } catch {
    throw new InputError(`the header of ${NAME} is damaged`);
  }
}

async function* lines(reader: ByteReader, header: Header, columns: FgbColumn[]): AsyncGenerator<string> {
  try {
    // A count of 0 means that the writer did not know it.
    const count = Number(header.featuresCount());
    if (count > 0 && header.indexNodeSize() > 0) await reader.skip(calcTreeSize(count, header.indexNodeSize()));
    let seen = 0;
    for (; !(await reader.isAtEnd()); seen++) {
      const table = await nextTable(reader);
      yield lineFor(() => withinBounds(() => rowOf(Feature.getRootAsFeature(table), header, columns)));
    }
    if (seen < count) throw cutShort(NAME);
  } finally {
    await reader.close();
  }
}

async function nextTable(reader: ByteReader): Promise<ByteBuffer> {
  // A copy, so that a damaged offset cannot reach into a neighbour.
  return new ByteBuffer(new Uint8Array(await reader.read((await reader.read(4)).readUInt32LE())));
}

/** FlatBuffers checks no bounds, so a damaged length could otherwise fill the memory. */
function listOf<T>(table: Header | Feature | Shape, length: number, item: (index: number) => T | null): T[] {
  if (length < 0 || length > (table.bb?.capacity() ?? 0)) throw damaged();
  const items: T[] = [];
  for (let index = 0; index < length; index++) items.push(item(index) as T);
  return items;
}

function columnsOf(table: Header | Feature): FgbColumn[] {
  const columns = listOf(table, table.columnsLength(), (index) => table.columns(index));
  return columns.map((column) => ({ name: column.name() ?? '', type: column.type() }));
}

function rowOf(feature: Feature, header: Header, columns: FgbColumn[]): Row {
  const shape = feature.geometry();
  return {
    properties: propertiesOf(feature, feature.columnsLength() > 0 ? columnsOf(feature) : columns),
    geometry: shape && geometryOf(shape, header.geometryType(), 0),
  };
}

function propertiesOf(feature: Feature, columns: FgbColumn[]): Properties {
  // A column with no value is left out of the file, but is still a field that a copy must not fill.
  const properties: Properties = columns.map(({ name }) => [name, null]);
  const bytes = asBuffer(feature.propertiesArray() ?? new Uint8Array());
  let offset = 0;
  const take = (length: number): Buffer => {
    if ((offset += length) > bytes.length) throw new Unreadable('the properties are damaged');
    return bytes.subarray(offset - length, offset);
  };
  // Some writers pad the end with a byte.
  while (offset + 1 < bytes.length) {
    const index = take(2).readUInt16LE();
    if (!(columns[index]?.type in VALUES)) throw new Unreadable('the properties are damaged');
    const [size, read] = VALUES[columns[index].type];
    properties[index][1] = read(take(size ?? take(4).readUInt32LE()));
  }
  return properties;
}

function geometryOf(shape: Shape, knownType: number, depth: number): Geometry {
  checkDepth(depth);
  const type = TYPE_NAMES[knownType || shape.type()];
  const parts = (partType: number): Geometry[] =>
    listOf(shape, shape.partsLength(), (index) => shape.parts(index)).map((part) =>
      geometryOf(part, partType, depth + 1),
    );
  switch (type) {
    case 'Point':
      return { type, coordinates: positionsOf(shape)[0] ?? [] };
    case 'MultiPoint':
    case 'LineString':
      return { type, coordinates: positionsOf(shape) };
    case 'MultiLineString':
    case 'Polygon':
      return { type, coordinates: linesOf(shape) };
    case 'Triangle':
      return { type: 'Polygon', coordinates: [positionsOf(shape)] };
    case 'TIN':
      return { type: 'MultiPolygon', coordinates: linesOf(shape).map((ring) => [ring]) };
    case undefined:
      throw damaged();
    default:
      if (!PART_TYPES.has(type)) throw notInGeoJson(type);
      return ofParts(type, parts(type === 'MultiPolygon' ? POLYGON : 0));
  }
}

function linesOf(shape: Shape): Position[][] {
  const ends = listOf(shape, shape.endsLength(), (index) => shape.ends(index));
  return splitAt(positionsOf(shape), ends.slice(0, -1));
}

function positionsOf(shape: Shape): Position[] {
  const xy = listOf(shape, shape.xyLength(), (index) => shape.xy(index));
  const z = listOf(shape, shape.zLength(), (index) => shape.z(index));
  if (z.length > 0 && 2 * z.length !== xy.length) throw damaged();
  return listOf(shape, xy.length / 2, (i) => positionOf(xy[2 * i], xy[2 * i + 1], z[i]));
}
