import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib';
import {
  type AsyncBuffer,
  type ColumnMetaData,
  type Compressors,
  type FileMetaData,
  type SchemaTree,
  parquetMetadata,
  parquetReadObjects,
  parquetSchema,
} from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { getPhysicalColumns } from 'hyparquet/src/schema.js';
import { InputError, errorMessage } from '../../base/errors';
import { printable, quoted, shorten } from '../../base/plain-text';
import { MAX_VALUE_BYTES } from '../../json/limits';
import { cutShort } from '../byte-reader';
import { PARSERS, withRawDecimals } from './values';

const MAGIC = 'PAR1';
/** The length of the metadata, and the magic again. */
const FOOTER_BYTES = 8;
const MOST_GROUP_BYTES = 1024 ** 3;
const MOST_CHUNK_VALUES = 64_000_000;
const MOST_PAGE_VALUES = 16_000_000;
/** A row group of more cells than this is decoded a part at a time. */
const CELLS_AT_ONCE = 4_000_000;
const LONGEST_CAUSE = 200;

const otherCodecs = (): typeof import('hyparquet-compressors') =>
  require('hyparquet-compressors') as typeof import('hyparquet-compressors');
/** Snappy is in the reader itself. None of these gives more than its page declares. */
const COMPRESSORS: Compressors = {
  GZIP: (bytes, length) => new Uint8Array(gunzipSync(bytes, { maxOutputLength: length + 1 })),
  BROTLI: (bytes, length) => new Uint8Array(brotliDecompressSync(bytes, { maxOutputLength: length + 1 })),
  ZSTD: (bytes, length) => otherCodecs().decompressZstd(bytes, new Uint8Array(length)),
  LZ4: (bytes, length) => otherCodecs().decompressLz4(bytes, length),
  LZ4_RAW: (bytes, length) => otherCodecs().decompressLz4Raw(bytes, length),
};

/** A Parquet file, read a row group at a time. The library trusts every size in a file, so they are checked here. */
export class ParquetFile {
  readonly metadata: FileMetaData;
  readonly columns: SchemaTree[];
  private readonly descriptor: number;
  private readonly size: number;

  constructor(path: string) {
    this.descriptor = openSync(path, 'r');
    try {
      this.size = fstatSync(this.descriptor).size;
      this.metadata = this.readMetadata();
      this.columns = parquetSchema(this.metadata).children;
    } catch (error) {
      this.close();
      throw asInputError(error);
    }
  }

  async *rows(): AsyncGenerator<Record<string, unknown>[]> {
    const file: AsyncBuffer = {
      byteLength: this.size,
      slice: (start, end = this.size) => this.read(start, end).buffer,
    };
    const schema = this.metadata.schema.map(withRawDecimals);
    try {
      for (const group of this.metadata.row_groups) {
        const count = Number(group.num_rows);
        const bytes = group.columns.reduce((sum, { meta_data }) => sum + this.checkChunk(meta_data!, count), 0);
        if (bytes > MOST_GROUP_BYTES) throw tooLarge();
        const metadata = { ...this.metadata, schema, num_rows: group.num_rows, row_groups: [group] };
        const step = Math.ceil(CELLS_AT_ONCE / group.columns.length);
        for (let rowStart = 0; rowStart < count; rowStart += step) {
          const rowEnd = Math.min(count, rowStart + step);
          yield await parquetReadObjects({
            file,
            metadata,
            rowStart,
            rowEnd,
            utf8: false,
            parsers: PARSERS,
            compressors: COMPRESSORS,
          });
        }
      }
    } catch (error) {
      throw asInputError(error);
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private readMetadata(): FileMetaData {
    const footer = Buffer.from(this.read(Math.max(0, this.size - FOOTER_BYTES), this.size));
    if (footer.toString('latin1', 4) === 'PARE') throw new InputError('the Parquet file is encrypted');
    if (footer.toString('latin1', 4) !== MAGIC) throw cutShort('the Parquet file');
    const length = footer.readUInt32LE() + FOOTER_BYTES;
    if (length > MAX_VALUE_BYTES) throw new Error('its footer is too long');
    const metadata = parquetMetadata(this.read(this.size - length, this.size).buffer, { geoparquet: false });
    // The library would fail at such a column while it reads the others, whose own failures would then go unhandled.
    const leaves = getPhysicalColumns(parquetSchema(metadata)).join('\0');
    for (const { columns } of metadata.row_groups) {
      const paths = columns.map(({ meta_data }) => meta_data?.path_in_schema.join('.'));
      if (paths.join('\0') !== leaves) throw new Error('a row group does not fit the schema');
    }
    const rows = metadata.row_groups.reduce((sum, { num_rows }) => sum + num_rows, 0n);
    if (rows !== metadata.num_rows) throw new Error('its row groups do not add up');
    return metadata;
  }

  /** Holds a column's pages to their checksums and to what the footer says. Gives their size when unpacked. */
  private checkChunk(chunk: ColumnMetaData, rows: number): number {
    const column = quoted(chunk.path_in_schema.join('.'));
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    if (chunk.num_values > MOST_CHUNK_VALUES || chunk.total_compressed_size > MOST_GROUP_BYTES) throw tooLarge();
    const bytes = this.read(start, start + Number(chunk.total_compressed_size));
    const reader = { view: new DataView(bytes.buffer), offset: 0 };
    let values = 0;
    let unpacked = 0;
    while (reader.offset < bytes.length - 1) {
      const page = parquetHeader(reader);
      const { compressed_page_size: packedSize, uncompressed_page_size: size, crc } = page;
      const count = (page.data_page_header ?? page.data_page_header_v2)?.num_values ?? 0;
      const entries = page.dictionary_page_header?.num_values ?? 0;
      if (!(packedSize >= 0 && size >= 0 && count >= 0 && entries <= 8 * size)) {
        throw new Error(`a page of ${column} has a wrong size`);
      }
      if (size > MAX_VALUE_BYTES || count > MOST_PAGE_VALUES) throw tooLarge();
      const body = bytes.subarray(reader.offset, reader.offset + packedSize);
      if (crc !== undefined && crc32(body) !== crc >>> 0) throw new Error(`a page of ${column} fails its checksum`);
      reader.offset += packedSize;
      values += count;
      unpacked += size;
    }
    if (values !== Number(chunk.num_values) || values < rows) throw new Error(`the pages of ${column} do not add up`);
    return unpacked;
  }

  private read(start: number, end: number): Uint8Array<ArrayBuffer> {
    if (!(start >= 0 && start <= end && end <= this.size)) throw new Error('it refers to bytes that it does not have');
    const bytes = new Uint8Array(end - start);
    readSync(this.descriptor, bytes, 0, bytes.length, start);
    return bytes;
  }
}

function tooLarge(): InputError {
  return new InputError(
    'a row group is over the limit of 1 GB or 64 million values in a column, or the file is damaged; write smaller row groups',
  );
}

function asInputError(error: unknown): unknown {
  if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall !== undefined) return error;
  const cause = printable(shorten(errorMessage(error).replace(/^parquet /, ''), LONGEST_CAUSE));
  return new InputError(`the Parquet file is damaged, or of a kind that cannot be read: ${cause}`);
}
