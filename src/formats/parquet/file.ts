import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import {
  type AsyncBuffer,
  type ColumnMetaData,
  type FileMetaData,
  type SchemaTree,
  parquetMetadata,
  parquetRead,
  parquetSchema,
} from 'hyparquet';
import { getPhysicalColumns, getSchemaPath } from 'hyparquet/src/schema.js';
import { InputError, errorMessage } from '../../base/errors';
import { printable, shorten } from '../../base/plain-text';
import { MAX_VALUE_BYTES } from '../../json/limits';
import { cutShort } from '../byte-reader';
import { COMPRESSORS, checkPages, tooLarge } from './pages';
import { PARSERS, withRawDecimals } from './values';

const MAGIC = 'PAR1';
/** The length of the metadata, and the magic again. */
const FOOTER_BYTES = 8;
const MOST_GROUP_BYTES = 1024 ** 3;
const MOST_CHUNK_VALUES = 64_000_000;
/** A row group of more cells than this is decoded a part at a time. */
const CELLS_AT_ONCE = 4_000_000;
const LONGEST_CAUSE = 200;

/** A Parquet file, read a row group at a time. */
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

  /** Some rows at a time, each with a cell for each of `columns`. */
  async *rows(): AsyncGenerator<unknown[][]> {
    const file: AsyncBuffer = {
      byteLength: this.size,
      slice: (start, end = this.size) => this.read(start, end).buffer,
    };
    const schema = this.metadata.schema.map(withRawDecimals);
    try {
      for (const group of this.metadata.row_groups) {
        const count = Number(group.num_rows);
        if (count === 0) continue;
        const bytes = group.columns.reduce((sum, { meta_data }) => sum + this.checkChunk(meta_data!, count), 0);
        if (bytes > MOST_GROUP_BYTES) throw tooLarge();
        const metadata = { ...this.metadata, schema, num_rows: group.num_rows, row_groups: [group] };
        const step = Math.ceil(CELLS_AT_ONCE / group.columns.length);
        for (let rowStart = 0; rowStart < count; rowStart += step) {
          const rowEnd = Math.min(count, rowStart + step);
          let rows: unknown[][] = [];
          await parquetRead({
            file,
            metadata,
            rowStart,
            rowEnd,
            utf8: false,
            parsers: PARSERS,
            compressors: COMPRESSORS,
            onComplete: (all: unknown[][]) => (rows = all),
          });
          yield rows;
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

  /** Gives the size of a row group's column when unpacked. */
  private checkChunk(chunk: ColumnMetaData, rows: number): number {
    const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    if (chunk.num_values > MOST_CHUNK_VALUES || chunk.total_compressed_size > MOST_GROUP_BYTES) throw tooLarge();
    if (chunk.num_values < rows) throw new Error('a column has fewer values than there are rows');
    const bytes = this.read(start, start + Number(chunk.total_compressed_size));
    return checkPages(bytes, chunk, getSchemaPath(this.metadata.schema, chunk.path_in_schema));
  }

  private read(start: number, end: number): Uint8Array<ArrayBuffer> {
    if (!(start >= 0 && start <= end && end <= this.size)) throw new Error('it refers to bytes that it does not have');
    const bytes = new Uint8Array(end - start);
    readSync(this.descriptor, bytes, 0, bytes.length, start);
    return bytes;
  }
}

function asInputError(error: unknown): unknown {
  if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall !== undefined) return error;
  const cause = printable(shorten(errorMessage(error).replace(/^parquet /, ''), LONGEST_CAUSE));
  return new InputError(`the Parquet file is damaged, or of a kind that cannot be read: ${cause}`);
}
