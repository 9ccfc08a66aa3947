import { closeSync, createWriteStream, fstatSync, openSync, readSync, realpathSync, rmSync, statSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Database, SqlJsStatic, Statement } from 'sql.js';
import { InputError, errorMessage } from '../../base/errors';
import { printable } from '../../base/plain-text';
import { SQLITE_HEADER_BYTES, refuseShortDatabase } from '../sqlite-header';

export type Cell = bigint | number | string | Uint8Array | null;

/** The two bytes of the header that hold 2 if the database keeps a write-ahead log, and otherwise 1. */
const JOURNAL_MODE = 18;

let sqlite: Promise<SqlJsStatic> | undefined;

/** An SQLite file, read a page at a time and never written to or locked. */
export class SqliteFile {
  private constructor(
    private readonly database: Database,
    private readonly release: () => void,
  ) {}

  static async open(path: string, onClose?: () => void): Promise<SqliteFile> {
    // This build carries its WebAssembly within it.
    const { Database } = await (sqlite ??= (require('sql.js/dist/sql-wasm-inline.js') as () => Promise<SqlJsStatic>)());
    refuseUnmergedEdits(realpathSync(path));
    const descriptor = openSync(path, 'r');
    try {
      return new SqliteFile(new Database(pagesOf(descriptor)), () => {
        closeSync(descriptor);
        onClose?.();
      });
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
  }

  /** SQLite needs to seek, so a stream goes to a temporary file first. */
  static async copyOf(chunks: AsyncIterable<Buffer>): Promise<SqliteFile> {
    const folder = await mkdtemp(join(tmpdir(), 'fingerprint-'));
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    try {
      await pipeline(chunks, createWriteStream(join(folder, 'copy')));
      return await SqliteFile.open(join(folder, 'copy'), remove);
    } catch (error) {
      remove();
      throw error;
    }
  }

  /** Integers come as `bigint`. */
  *rows(sql: string, ...parameters: string[]): Generator<Cell[]> {
    let statement: Statement | undefined;
    try {
      statement = this.database.prepare(sql, parameters);
      const exact = statement as unknown as { get(parameters: null, options: { useBigInt: true }): Cell[] };
      while (statement.step()) yield exact.get(null, { useBigInt: true });
    } catch (error) {
      throw new InputError(`the GeoPackage cannot be read: ${printable(errorMessage(error))}`);
    } finally {
      statement?.free();
    }
  }

  close(): void {
    this.database.close();
    this.release();
  }
}

/** Without the edits that are still in a journal, the file is out of date, and an edited feature would match. */
function refuseUnmergedEdits(path: string): void {
  const log = ['-wal', '-journal'].find((suffix) => statSync(path + suffix, { throwIfNoEntry: false })?.size);
  if (log === undefined) return;
  throw new InputError(
    `its latest edits may be in the ${log} file beside it; close it in QGIS or whatever has it open, or open and close it there`,
  );
}

/**
 * Stands in for the array of the whole file that sql.js asks for. It takes a `slice` of that once and then reads pages
 * with `subarray`, so a file of any size needs no more memory than SQLite's cache.
 */
function pagesOf(descriptor: number): ArrayLike<number> {
  const { size } = fstatSync(descriptor);
  const pages = {
    length: size,
    slice: () => pages,
    subarray(start: number, end: number): Buffer {
      const bytes = Buffer.alloc(end - start);
      readSync(descriptor, bytes, 0, bytes.length, start);
      if (start === 0 && end >= SQLITE_HEADER_BYTES) bytes.fill(1, JOURNAL_MODE, JOURNAL_MODE + 2);
      return bytes;
    },
  };
  refuseShortDatabase(pages.subarray(0, SQLITE_HEADER_BYTES), size);
  return pages;
}
