import { extname } from 'node:path';

export const JSON_EXTENSIONS = [
  ...['geojson', 'geojsonl', 'geojsons', 'geojsonseq', 'topojson', 'esrijson'],
  ...['json', 'jsonc', 'jsonl', 'ndjson'],
];
export const TABLE_EXTENSIONS = ['csv', 'tsv'];
/** The built-in formats that are one data set each. */
export const DATA_EXTENSIONS = [
  ...JSON_EXTENSIONS,
  ...TABLE_EXTENSIONS,
  ...['shp', 'gpkg', 'fgb', 'kml', 'gpx', 'xlsx', 'xlsm', 'parquet', 'geoparquet'],
];
/** The commonest of the formats that are read through GDAL, which is tried on any file that is not built in. */
export const GDAL_EXTENSIONS = [
  'gdb',
  'sqlite',
  'spatialite',
  'gml',
  'tab',
  'mif',
  'dxf',
  'dgn',
  'e00',
  'mdb',
  'xls',
  'ods',
];

/** The extensions to offer in menus, in lower case and with no dot. */
export const FILE_EXTENSIONS = [...DATA_EXTENSIONS, 'txt', 'dbf', 'kmz', 'zip', 'gz', ...GDAL_EXTENSIONS];

/** In lower case and with no dot. */
export function extensionOf(name: string): string {
  return extname(name).slice(1).toLowerCase();
}

export function withoutExtension(name: string): string {
  return name.slice(0, name.length - extname(name).length);
}

/** The files that go with a `.shp`. */
export const SHAPEFILE_PARTS = ['dbf', 'shx', 'prj', 'cpg'];
