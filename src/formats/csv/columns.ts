import { InputError } from '../../base/errors';
import { folded, quoted } from '../../base/plain-text';
import { looksLikeWkt } from '../geometry/wkt';
import type { FormatOptions } from '../options';

/** Where a table's geometry is, as indexes of columns: x, y and perhaps z, or one column of text. */
export interface GeometryColumns {
  kind: 'point' | 'text';
  indexes: number[];
}

const LONGITUDES = ['longitude', 'lon', 'lng', 'long', 'longitud', 'decimallongitude', 'stoplon', 'pointx', 'x'];
const LATITUDES = ['latitude', 'lat', 'latitud', 'decimallatitude', 'stoplat', 'pointy', 'y'];
const WKT_NAMES = ['wkt', 'wktgeom', 'geomwkt', 'wktgeometry', 'geometrywkt'];
/** These often hold something else, such as the shape of a sign, so their cells have to confirm it. */
const LIKELY_WKT_NAMES = ['geometry', 'geom', 'thegeom', 'wkbgeometry', 'shape', 'location', 'point'];

/** Well-known binary in hex, which is how PostGIS copies a geometry to CSV. */
export function isHexWkb(text: string): boolean {
  return /^0[01](?:[\da-f]{2}){8}[\da-f]*$/i.test(text) && text.length % 2 === 0;
}

export function holdsGeometry(row: string[], { kind, indexes }: GeometryColumns): boolean {
  const [first, second] = indexes.map((index) => row[index]?.trim() ?? '');
  if (kind === 'text') return looksLikeWkt(first) || isHexWkb(first);
  return [first, second].every((cell) => /^[+-]?[\d.,]+$/.test(cell));
}

/** The columns that the options name, or else those with the usual names. `rows` are the first few below the header. */
export function findGeometry(header: string[], rows: string[][], options: FormatOptions): GeometryColumns | undefined {
  const names = header.map(plainName);
  const usual = (candidates: string[]): number[] => candidates.map((name) => names.indexOf(name)).filter((i) => i >= 0);
  const given = (name: string): number => {
    const index = header.includes(name) ? header.indexOf(name) : header.map(folded).indexOf(folded(name.trim()));
    if (index >= 0) return index;
    throw new InputError(`there is no column ${quoted(name)}; the columns are ${header.map(quoted).join(', ')}`);
  };
  const point = (x: number, y: number): GeometryColumns => {
    const z = Math.max(x, y) + 1;
    return { kind: 'point', indexes: /^(point)?z$/.test(names[z] ?? '') ? [x, y, z] : [x, y] };
  };

  const { longitude, latitude, wkt } = options;
  if (wkt !== undefined && (longitude ?? latitude) !== undefined) {
    throw new InputError('give either --wkt, or --longitude and --latitude');
  }
  if (wkt !== undefined) return { kind: 'text', indexes: [given(wkt)] };
  const x = longitude === undefined ? usual(LONGITUDES).at(0) : given(longitude);
  const y = latitude === undefined ? usual(LATITUDES).at(0) : given(latitude);
  if ((longitude ?? latitude) !== undefined) {
    if (x === undefined || y === undefined) throw new InputError('--longitude and --latitude go together');
    return point(x, y);
  }

  const isConfirmed = (index: number): boolean =>
    rows.some((row) => holdsGeometry(row, { kind: 'text', indexes: [index] }));
  const text = usual(WKT_NAMES).at(0) ?? usual(LIKELY_WKT_NAMES).find(isConfirmed);
  if (text !== undefined) return { kind: 'text', indexes: [text] };
  // GDAL, QGIS and ArcGIS put the geometry first as X and Y, before any longitude and latitude that are properties.
  if (names[0] === 'x' && names[1] === 'y') return point(0, 1);
  if (names[0] === 'y' && names[1] === 'x') return point(1, 0);
  if (x === undefined || y === undefined) return undefined;
  // An `x` goes with a `y`, and never with a latitude.
  return names[x].endsWith('x') === names[y].endsWith('y') ? point(x, y) : undefined;
}

/** A column that looks like half of a position, for a table in which no geometry was found. */
export function strayCoordinate(header: string[]): string | undefined {
  return header.find((name) => /longitude|latitude|^(lat|lon|lng)$|^(ea|nor)[st][th]ing$/.test(plainName(name)));
}

function plainName(name: string): string {
  return folded(name).replace(/\(.*\)$|[\s_.-]/g, '');
}
