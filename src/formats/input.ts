import type { Warn } from '../json/decode';

/** A file of any format, opened as JSON text so that one reader serves them all. */
export interface Input {
  /** UTF-8: the file's own JSON or, if it is `converted`, one GeoJSON feature or plain record a line. */
  chunks: AsyncIterable<Buffer>;
  /** How many bytes `chunks` will give, where that is known. */
  size?: number;
  converted?: Conversion;
  /** Whether the text came out of an archive, so that its lines are not those of the file on disk. */
  isUnpacked?: boolean;
}

export interface Conversion {
  /** The format's name, as people know it. */
  format: string;
  /** The coordinate system that the file names, as `crsName` spells it. */
  crs?: string;
  /** Whether every value is text because the format has no types, as in CSV. */
  untyped: boolean;
  /** The line of the original file that a feature came from, in formats that have lines. */
  lineOf?(index: number): number | undefined;
}

/** In converted text, the member that marks a feature that could not be converted, and holds the cause. */
export const UNREADABLE_MEMBER = 'unreadable';

/** What a user may have to say about a file before it can be read. */
export interface FormatOptions {
  /** A JSON Pointer to the features or records within a larger document. */
  at?: string;
  /** Which layer, in a file that has several. */
  layer?: string;
  /** The columns of a table that hold the geometry, where they do not have the usual names. */
  longitude?: string;
  latitude?: string;
  wkt?: string;
}

export interface OpenOptions extends FormatOptions {
  /** Whether `ogr2ogr` may be run for formats that are not built in. */
  mayRunPrograms: boolean;
  warn: Warn;
  /**
   * Fields that the features are expected to have. A table's coordinate columns and a GeoPackage's row number are not
   * properties unless they are named here, as when the source's own features have a `longitude` and a `latitude`.
   */
  expectedFields?: string[];
}
