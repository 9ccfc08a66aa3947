import type { Geometry, Position } from 'geojson';
import type { Warn } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import { Unreadable } from '../lines';
import { ordinateIn } from '../values';
import {
  MEASURES_LEFT_OUT,
  PART_TYPES,
  TYPE_NAMES,
  checkDepth,
  isMeasure,
  notInGeoJson,
  ofParts,
  positionOf,
} from './types';

const SRID = /^\s*SRID=(\d+);/i;
const TYPE_WORD = new RegExp(`^(${TYPE_NAMES.join('|')})(ZM|Z|M)?$`, 'i');
const TYPES_BY_WORD = new Map(TYPE_NAMES.map((name) => [name.toUpperCase(), name]));

/** Reads well-known text, in ISO's form or PostGIS's. Measures are left out. */
export function readWkt(text: string, warn?: Warn): Geometry {
  const reader = new WktReader(text.replace(SRID, ''));
  const geometry = reader.whole();
  if (reader.hasMeasures) warn?.(MEASURES_LEFT_OUT);
  return geometry;
}

export function looksLikeWkt(text: string): boolean {
  const word = /^\s*(\w+)\s*(?:(?:ZM|Z|M)\s*)?(?:\(|EMPTY)/i.exec(text.replace(SRID, ''))?.[1];
  return word !== undefined && TYPE_WORD.test(word);
}

/** The EPSG code that PostGIS writes before the geometry. */
export function sridOf(text: string): string | undefined {
  return SRID.exec(text)?.[1];
}

class WktReader {
  hasMeasures = false;
  private readonly tokens: string[];
  private next = 0;

  constructor(text: string) {
    this.tokens = text.match(/[(),]|[^\s(),]+/g) ?? [];
  }

  whole(): Geometry {
    const geometry = this.geometry(0);
    if (this.next < this.tokens.length) throw this.expected('its end');
    return geometry;
  }

  /** A part of a curve or surface that names no type has the one that is `implied`. */
  private geometry(depth: number, implied?: { type: string; dimensions?: string }): Geometry {
    checkDepth(depth);
    const match = TYPE_WORD.exec(this.tokens[this.next] ?? '');
    const type = match ? TYPES_BY_WORD.get(match[1].toUpperCase()) : implied?.type;
    if (type === undefined) throw this.expected('a geometry type');
    if (match) this.next++;
    const dimensions =
      match?.[2]?.toUpperCase() ?? ['ZM', 'Z', 'M'].find((word) => this.accept(word)) ?? implied?.dimensions;
    const position = (): Position => this.position(dimensions !== 'M');
    const line = (): Position[] => this.list(position);
    const polygon = (): Position[][] => this.list(line);
    const point = (): Position => (this.accept('EMPTY') ? [] : this.bracketed(position));
    switch (type) {
      case 'Point':
        return { type, coordinates: point() };
      case 'LineString':
        return { type, coordinates: line() };
      case 'Polygon':
      case 'Triangle':
        return { type: 'Polygon', coordinates: polygon() };
      case 'MultiPoint':
        // The brackets around each point are required by the standard, and often left out.
        return { type, coordinates: this.list(() => (this.ordinate() === undefined ? point() : position())) };
      case 'MultiLineString':
        return { type, coordinates: this.list(line) };
      case 'MultiPolygon':
        return { type, coordinates: this.list(polygon) };
      case 'GeometryCollection':
        return { type, geometries: this.list(() => this.geometry(depth + 1)) };
      default: {
        const partType = PART_TYPES.get(type);
        if (partType === undefined) throw notInGeoJson(type);
        return ofParts(
          type,
          this.list(() => this.geometry(depth + 1, { type: partType, dimensions })),
        );
      }
    }
  }

  private position(mayHaveZ: boolean): Position {
    const ordinates: number[] = [];
    for (; ordinates.length < 4; this.next++) {
      // GEOS writes NaN for a height that is not there, and SQL Server NULL.
      const isAbsent = ordinates.length >= 2 && /^(-?nan|null)$/i.test(this.tokens[this.next] ?? '');
      const ordinate = isAbsent ? NaN : this.ordinate();
      if (ordinate === undefined) break;
      ordinates.push(ordinate);
    }
    if (ordinates.length < 2) throw this.expected('a number');
    this.hasMeasures ||= isMeasure(ordinates[mayHaveZ ? 3 : 2]);
    return positionOf(ordinates[0], ordinates[1], mayHaveZ ? ordinates[2] : undefined);
  }

  private ordinate(): number | undefined {
    return ordinateIn(this.tokens[this.next] ?? '');
  }

  private list<T>(item: () => T): T[] {
    if (this.accept('EMPTY')) return [];
    return this.bracketed(() => {
      const items = [item()];
      while (this.accept(',')) items.push(item());
      return items;
    });
  }

  private bracketed<T>(contents: () => T): T {
    if (!this.accept('(')) throw this.expected('"("');
    const result = contents();
    if (!this.accept(')')) throw this.expected('")"');
    return result;
  }

  private accept(token: string): boolean {
    const isNext = this.tokens[this.next]?.toUpperCase() === token;
    if (isNext) this.next++;
    return isNext;
  }

  private expected(what: string): Unreadable {
    const found = this.next < this.tokens.length ? `has ${quoted(this.tokens[this.next])}` : 'ends';
    return new Unreadable(`the WKT ${found} where ${what} should be`);
  }
}
