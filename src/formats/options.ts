import { BOOLEAN, type OptionCheck, STRING } from '../base/options';
import type { PageListeners } from './pages';

/** What a user may have to say about a file before it can be read. */
export interface FormatOptions {
  /** A JSON Pointer to the features or records within a larger document. */
  at?: string;
  /** Look for GeoJSON inside other JSON, such as an API's reply, as the editor does. */
  nested?: boolean;
  /** Which layer, in a file that has several. */
  layer?: string;
  /** The columns of a table, or the fields of records, that hold the geometry, where they do not have the usual names. */
  longitude?: string;
  latitude?: string;
  wkt?: string;
  /** A table's rows are plain records, whatever its columns look like. */
  noGeometry?: boolean;
  /** The encoding of text that is not Unicode, such as `windows-1250`. */
  encoding?: string;
  /** The coordinate system, such as `EPSG:2263`, of a file that names none or a wrong one. */
  crs?: string;
}

/** The one list of them. The library checks its options by it, and a source's header records them. */
export const FORMAT_OPTIONS = {
  at: STRING,
  nested: BOOLEAN,
  layer: STRING,
  longitude: STRING,
  latitude: STRING,
  wkt: STRING,
  crs: STRING,
  encoding: STRING,
  noGeometry: BOOLEAN,
} satisfies Record<keyof FormatOptions, OptionCheck>;

/** Those that are set, from among other members. */
export function formatOptionsIn(options: FormatOptions = {}): FormatOptions {
  const names = Object.keys(FORMAT_OPTIONS) as (keyof FormatOptions)[];
  return Object.fromEntries(names.filter((name) => options[name]).map((name) => [name, options[name]]));
}

/** Whether they name any column or field for the geometry. */
export function namesGeometry({ longitude, latitude, wkt }: FormatOptions = {}): boolean {
  return (longitude ?? latitude ?? wkt) !== undefined;
}

/** What a reader needs to know of a source that the file is to be checked against. */
export interface KnownSource {
  name: string;
  /** Those that it ignores too. */
  fields: string[];
  /** Whether any of its entries has a geometry. */
  hasGeometry: boolean;
  file?: FormatOptions & { path: string; sha256?: string; reading?: number };
}

export interface OpenOptions extends FormatOptions, PageListeners {
  /** Whether `ogr2ogr` may be run for formats that are not built in. */
  mayRunPrograms: boolean;
  /** The folder that holds `ogr2ogr`, where it is not to be looked for. */
  gdalFolder?: string;
  /**
   * Fields that the features are expected to have. A table's coordinate columns and a GeoPackage's row number are not
   * properties unless they are named here, as when the source's own features have a `longitude` and a `latitude`.
   */
  expectedFields?: string[];
  /** The sources that the file is to be checked against, so that it is read as their files were. */
  knownSources?: KnownSource[];
  /** Told, in place of `warn`, that an earlier release misread the file of this source. */
  onMisread?: (source: string, message: string) => void;
}
