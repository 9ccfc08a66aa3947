import type { Geometry, Position } from 'geojson';
import { quoted } from '../../base/plain-text';
import { Unreadable } from '../lines';
import { ordinateIn } from '../values';
import { TYPE_NAMES, checkDepth, notInGeoJson } from './types';

const SRID = /^\s*SRID=(\d+);/i;
const TYPE_WORD = new RegExp(`^(${TYPE_NAMES.join('|')})(ZM|Z|M)?$`, 'i');
const TYPES_BY_WORD = new Map(TYPE_NAMES.map((name) => [name.toUpperCase(), name]));

/** Reads well-known text, in ISO's form or PostGIS's. Measures are left out. */
export function readWkt(text: string): Geometry {
  return new WktReader(text.replace(SRID, '')).whole();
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

  private geometry(depth: number): Geometry {
    checkDepth(depth);
    const match = TYPE_WORD.exec(this.tokens[this.next] ?? '');
    if (!match) throw this.expected('a geometry type');
    this.next++;
    const type = TYPES_BY_WORD.get(match[1].toUpperCase()) ?? match[1];
    const dimensions = match[2]?.toUpperCase() ?? ['ZM', 'Z', 'M'].find((word) => this.accept(word));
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
        return { type, coordinates: polygon() };
      case 'MultiPoint':
        // The brackets around each point are required by the standard, and often left out.
        return { type, coordinates: this.list(() => (this.ordinate() === undefined ? point() : position())) };
      case 'MultiLineString':
        return { type, coordinates: this.list(line) };
      case 'MultiPolygon':
        return { type, coordinates: this.list(polygon) };
      case 'GeometryCollection':
        return { type, geometries: this.list(() => this.geometry(depth + 1)) };
      default:
        throw notInGeoJson(type);
    }
  }

  private position(mayHaveZ: boolean): Position {
    const position: Position = [];
    for (let ordinate; position.length < 4 && (ordinate = this.ordinate()) !== undefined; this.next++) {
      position.push(ordinate);
    }
    if (position.length < 2) throw this.expected('a number');
    return position.slice(0, mayHaveZ ? 3 : 2);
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
