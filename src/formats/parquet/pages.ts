// The library trusts every count in a page, and one damaged byte can make it fill the memory. So they are checked first.
import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib';
import type { ColumnMetaData, Compressors, SchemaTree } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel } from 'hyparquet/src/schema.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { InputError } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import { MAX_VALUE_BYTES } from '../../json/limits';

type PageHeader = ReturnType<typeof parquetHeader>;

const MOST_PAGE_VALUES = 16_000_000;
const NO_VALUES = { num_values: 0, num_nulls: 0 };
/** Writers pad the last run to a whole block. */
const SPARE_VALUES = 65_536;
/** Before each list of levels in a page of version 1, and before truth values. */
const LENGTH_BYTES = 4;

const otherCodecs = (): typeof import('hyparquet-compressors') =>
  require('hyparquet-compressors') as typeof import('hyparquet-compressors');
/** Snappy is in the reader itself. None of these gives more than its page declares. */
export const COMPRESSORS: Compressors = {
  GZIP: (bytes, length) => new Uint8Array(gunzipSync(bytes, { maxOutputLength: length + 1 })),
  BROTLI: (bytes, length) => new Uint8Array(brotliDecompressSync(bytes, { maxOutputLength: length + 1 })),
  ZSTD: (bytes, length) => otherCodecs().decompressZstd(bytes, new Uint8Array(length)),
  LZ4: (bytes, length) => otherCodecs().decompressLz4(bytes, length),
  LZ4_RAW: (bytes, length) => otherCodecs().decompressLz4Raw(bytes, length),
};

export function tooLarge(): InputError {
  return new InputError(
    'a row group is over the limit of 1 GB or 64 million values in a column, or the file is damaged; write smaller row groups',
  );
}

/** Holds a column's pages to their checksums and to what the footer says. Gives their size when unpacked. */
export function checkPages(bytes: Uint8Array, chunk: ColumnMetaData, path: SchemaTree[]): number {
  const damaged = (fault: string): Error => new Error(`a page of ${quoted(chunk.path_in_schema.join('.'))} ${fault}`);
  const reader = readerOf(bytes);
  let values = 0;
  let unpacked = 0;
  while (reader.offset < bytes.length - 1) {
    const page = parquetHeader(reader);
    const { compressed_page_size: packedSize, uncompressed_page_size: size, crc } = page;
    const { num_values: count, num_nulls: nulls } = {
      ...NO_VALUES,
      ...page.data_page_header,
      ...page.data_page_header_v2,
    };
    const { num_values: entries } = page.dictionary_page_header ?? NO_VALUES;
    const areCounts = [packedSize, size, count, nulls, entries].every(
      (number) => Number.isInteger(number) && number >= 0,
    );
    if (!areCounts || nulls > count || entries > 8 * size) throw damaged('has a wrong size');
    if (size > MAX_VALUE_BYTES || Math.max(count, entries) > MOST_PAGE_VALUES) throw tooLarge();
    const body = bytes.subarray(reader.offset, reader.offset + packedSize);
    if (crc !== undefined && crc32(body) !== crc >>> 0) throw damaged('fails its checksum');
    if (!hasSoundCounts(page, body, chunk, path)) throw damaged('has more values than it says');
    reader.offset += packedSize;
    values += count;
    unpacked += size;
  }
  if (values !== Number(chunk.num_values)) throw damaged('is lost');
  return unpacked;
}

/** Whether a page's levels and values can be expanded in bounded time and memory. */
function hasSoundCounts(
  page: PageHeader,
  body: Uint8Array,
  { codec, type }: ColumnMetaData,
  path: SchemaTree[],
): boolean {
  const second = page.type === 'DATA_PAGE_V2' ? page.data_page_header_v2 : undefined;
  const header = page.type === 'DATA_PAGE' ? page.data_page_header : second;
  if (!header) return true;
  const { encoding, num_values: count } = header;

  // Version 2 gives the lengths of the levels in the header, and compresses only the values.
  const lengths = second && [second.repetition_levels_byte_length, second.definition_levels_byte_length];
  if (
    lengths &&
    !(lengths.every((length) => Number.isInteger(length) && length >= 0) && lengths[0] + lengths[1] <= body.length)
  ) {
    return false;
  }
  let rest = second ? body : decompressPage(body, page.uncompressed_page_size, codec, COMPRESSORS);
  for (const [index, most] of [getMaxRepetitionLevel(path), getMaxDefinitionLevel(path)].entries()) {
    const start = lengths || most === 0 ? 0 : LENGTH_BYTES;
    const length = lengths?.[index] ?? (most === 0 ? 0 : readerOf(rest).view.getUint32(0, true));
    if (most > 0 && !hasSoundRuns(rest.subarray(start), 32 - Math.clz32(most), count)) return false;
    rest = rest.subarray(start + length);
  }
  if (!/RLE|DICTIONARY|DELTA/.test(encoding)) return true;
  const size = page.uncompressed_page_size - (body.length - rest.length);
  if (second && second.is_compressed !== false && size > 0) rest = decompressPage(rest, size, codec, COMPRESSORS);
  if (encoding.startsWith('DELTA')) {
    return hasSoundBlocks(rest, encoding === 'DELTA_BYTE_ARRAY' ? 2 : 1, second ? count - second.num_nulls : undefined);
  }
  const isTruthValues = second ? encoding === 'RLE' : type === 'BOOLEAN';
  return isTruthValues
    ? hasSoundRuns(rest.subarray(LENGTH_BYTES), 1, count)
    : hasSoundRuns(rest.subarray(1), rest[0], count);
}

/** Whether each of so many lists of differences has blocks that hold something, or else reading it would never end. */
function hasSoundBlocks(bytes: Uint8Array, lists: number, count: number | undefined): boolean {
  const reader = readerOf(bytes);
  for (let list = 1; list <= lists; list++) {
    const header = { ...reader };
    const [blockSize, parts, total] = [readVarInt(header), readVarInt(header), readVarInt(header)];
    if (!(parts > 0 && blockSize >= parts && total === (count ?? total) && total <= MOST_PAGE_VALUES)) return false;
    if (list < lists) deltaBinaryUnpack(reader, total, new Int32Array(total));
  }
  return true;
}

/** Whether no run among the first `count` values goes far past them. */
function hasSoundRuns(runs: Uint8Array, bits: number, count: number): boolean {
  const reader = readerOf(runs);
  for (let seen = 0; seen < count && reader.offset < runs.length;) {
    const header = readVarInt(reader) >>> 0;
    const isPacked = header % 2 === 1;
    const length = (header >>> 1) * (isPacked ? 8 : 1);
    if (length > count + SPARE_VALUES) return false;
    reader.offset += isPacked ? (length * bits) / 8 : Math.ceil(bits / 8);
    seen += length;
  }
  return true;
}

function readerOf(bytes: Uint8Array): { view: DataView; offset: number } {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}
