import type { Warn } from '../base/errors';
import { type OptionCheck, STRING } from '../base/options';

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
  /** The coordinate system, such as `EPSG:2263`, of a file that names none or a wrong one. */
  crs?: string;
}

/** The one list of them. The library checks its options by it, and a source's header records them. */
export const FORMAT_OPTIONS = {
  at: STRING,
  layer: STRING,
  longitude: STRING,
  latitude: STRING,
  wkt: STRING,
  crs: STRING,
} satisfies Record<keyof FormatOptions, OptionCheck>;

/** Those that are set, from among other members. */
export function formatOptionsIn(options: FormatOptions = {}): FormatOptions {
  const names = Object.keys(FORMAT_OPTIONS) as (keyof FormatOptions)[];
  return Object.fromEntries(names.filter((name) => options[name]).map((name) => [name, options[name]]));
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
