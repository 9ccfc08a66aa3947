import { cutShort } from './byte-reader';

export const SQLITE_MAGIC = 'SQLite format 3\0';
export const SQLITE_HEADER_BYTES = 100;

/** SQLite reads zeros in place of the end of its last page, and would give wrong values and no error. */
export function refuseShortDatabase(header: Buffer, size: number): void {
  if (Math.min(header.length, size) < SQLITE_HEADER_BYTES) throw cutShort('the database');
  const pageSize = header.readUInt16BE(16) === 1 ? 65536 : header.readUInt16BE(16);
  // The count of pages holds only if it was written by the same change as the rest of the header.
  const pageCount = header.readUInt32BE(24) === header.readUInt32BE(92) ? header.readUInt32BE(28) : 1;
  if (size < pageSize * pageCount) throw cutShort('the database');
}
