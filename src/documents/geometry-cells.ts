// Writing a geometry into a table's cells, in the notation that the table has.
import type { Geometry, Position } from 'geojson';
import { InputError } from '../base/errors';
import { type CellKind, isHexWkb, isPair } from '../formats/geometry/cells';
import { sridOfWkb } from '../formats/geometry/wkb';
import { GEOMETRY_TYPES } from '../signature/feature';

type Coordinates = Position | Coordinates[];

/** In the order of `GEOMETRY_TYPES`. */
const WKB_CODES = [1, 4, 2, 5, 3, 6, 7];
const [EWKB_Z, EWKB_SRID] = [0x80000000, 0x20000000];

/**
 * The values of `count` cells that hold a geometry. `model` is the first such cell of some row. Throws an `InputError`
 * if the cells cannot hold it.
 */
export function geometryCells(geometry: Geometry | null, kind: CellKind, count: number, model: string): string[] {
  if (geometry === null) return Array<string>(count).fill('');
  if (kind === 'point') {
    if (geometry.type !== 'Point') throw new InputError(`the table's columns hold points, not a ${geometry.type}`);
    if (geometry.coordinates.length > count) throw new InputError('the table has no column for an elevation');
    return Array.from({ length: count }, (_, axis) => String(geometry.coordinates[axis] ?? ''));
  }
  if (model.startsWith('{')) return [JSON.stringify(geometry)];
  if (isHexWkb(model)) {
    return [
      wkbOf(geometry, sridOfWkb(Buffer.from(model, 'hex')))
        .toString('hex')
        .toUpperCase(),
    ];
  }
  if (isPair(model) && geometry.type === 'Point' && geometry.coordinates.length === 2) {
    const isLongitudeFirst = kind === 'text' ? model.startsWith('[') : kind === 'longitude first';
    const ordinates = isLongitudeFirst ? [...geometry.coordinates] : geometry.coordinates.toReversed();
    return [model.replace(/[+-]?\d+(\.\d+)?(e[+-]?\d+)?/gi, () => String(ordinates.shift()))];
  }
  return [(/^SRID=\d+;/i.exec(model)?.[0] ?? '') + wktOf(geometry)];
}

function wktOf(geometry: Geometry): string {
  const name = geometry.type.toUpperCase();
  if (geometry.type === 'GeometryCollection') return `${name} ${bracketed(geometry.geometries.map(wktOf))}`;
  const list = (coordinates: Coordinates): string =>
    isPosition(coordinates) ? coordinates.join(' ') : bracketed(coordinates.map(list));
  const point = (position: Position): string => bracketed(position.length > 0 ? [position.join(' ')] : []);
  const tag = hasElevation(geometry) ? `${name} Z` : name;
  if (geometry.type === 'Point') return `${tag} ${point(geometry.coordinates)}`;
  if (geometry.type === 'MultiPoint') return `${tag} ${bracketed(geometry.coordinates.map(point))}`;
  return `${tag} ${list(geometry.coordinates)}`;
}

function bracketed(items: string[]): string {
  return items.length === 0 ? 'EMPTY' : `(${items.join()})`;
}

/** Little-endian, and with PostGIS's flags, as that is what writes it into tables. */
function wkbOf(geometry: Geometry, srid?: number): Buffer {
  const hasZ = hasElevation(geometry);
  const code = WKB_CODES[GEOMETRY_TYPES.indexOf(geometry.type)] + (hasZ ? EWKB_Z : 0);
  const header = srid === undefined ? [uint32(code)] : [uint32(code + EWKB_SRID), uint32(srid)];
  const counted = (parts: Buffer[]): Buffer => Buffer.concat([uint32(parts.length), ...parts]);
  const position = ([x = NaN, y = NaN, z = NaN]: Position): Buffer =>
    Buffer.from(Float64Array.from(hasZ ? [x, y, z] : [x, y]).buffer);
  const line = (positions: Position[]): Buffer => counted(positions.map(position));

  function body(): Buffer {
    if (geometry.type === 'Point') return position(geometry.coordinates);
    if (geometry.type === 'LineString') return line(geometry.coordinates);
    if (geometry.type === 'Polygon') return counted(geometry.coordinates.map(line));
    if (geometry.type === 'GeometryCollection') return counted(geometry.geometries.map((part) => wkbOf(part)));
    const type = geometry.type.slice('Multi'.length);
    return counted(geometry.coordinates.map((coordinates) => wkbOf({ type, coordinates } as Geometry)));
  }
  return Buffer.concat([Buffer.of(1), ...header, body()]);
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function isPosition(coordinates: Coordinates): coordinates is Position {
  return typeof coordinates[0] === 'number';
}

function hasElevation(geometry: Geometry): boolean {
  if (geometry.type === 'GeometryCollection') return geometry.geometries.some(hasElevation);
  const isHigh = (coordinates: Coordinates): boolean =>
    isPosition(coordinates) ? coordinates.length > 2 : coordinates.some(isHigh);
  return isHigh(geometry.coordinates);
}
