// The libraries for well-known binary and text are unkept, or drop Z, or take a measure for a height.
import type { Geometry, Position } from 'geojson';
import { TYPE_NAMES, checkDepth, combine, damaged, notInGeoJson, withinBounds } from './types';

/** PostGIS marks these in the type's top bits. ISO adds 1000 to the type for Z, 2000 for M and 3000 for both. */
const enum Flag {
  Z = 0x80000000,
  M = 0x40000000,
  Srid = 0x20000000,
}

/** Reads well-known binary, in ISO's form or PostGIS's. Measures are left out. */
export function readWkb(bytes: Uint8Array): Geometry {
  return withinBounds(() => new WkbReader(bytes).whole());
}

class WkbReader {
  private readonly view: DataView;
  private offset = 0;
  private isLittleEndian = true;
  private hasZ = false;
  private hasM = false;

  constructor(bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  whole(): Geometry {
    const geometry = this.geometry(0);
    if (this.offset !== this.view.byteLength) throw damaged();
    return geometry;
  }

  private geometry(depth: number): Geometry {
    checkDepth(depth);
    const type = this.header();
    switch (type) {
      case 'Point': {
        const position = this.position();
        return { type, coordinates: position.slice(0, 2).every(Number.isNaN) ? [] : position };
      }
      case 'LineString':
        return { type, coordinates: this.list(() => this.position()) };
      case 'Polygon':
        return { type, coordinates: this.list(() => this.list(() => this.position())) };
      case 'MultiPoint':
      case 'MultiLineString':
      case 'MultiPolygon':
        return combine(this.list(() => this.geometry(depth + 1)));
      case 'GeometryCollection':
        return { type, geometries: this.list(() => this.geometry(depth + 1)) };
      default:
        throw type === undefined ? damaged() : notInGeoJson(type);
    }
  }

  private header(): string | undefined {
    this.isLittleEndian = this.view.getUint8(this.offset++) === 1;
    const code = this.integer();
    const isoCode = code & 0xffff;
    const thousands = Math.floor(isoCode / 1000);
    this.hasZ = (code & Flag.Z) !== 0 || thousands === 1 || thousands === 3;
    this.hasM = (code & Flag.M) !== 0 || thousands >= 2;
    if ((code & Flag.Srid) !== 0) this.integer();
    return TYPE_NAMES[isoCode % 1000];
  }

  private list<T>(item: () => T): T[] {
    const items: T[] = [];
    for (let count = this.integer(); count > 0; count--) items.push(item());
    return items;
  }

  private position(): Position {
    const position = this.hasZ ? [this.double(), this.double(), this.double()] : [this.double(), this.double()];
    if (this.hasM) this.double();
    return position;
  }

  private integer(): number {
    return this.view.getUint32((this.offset += 4) - 4, this.isLittleEndian);
  }

  private double(): number {
    return this.view.getFloat64((this.offset += 8) - 8, this.isLittleEndian);
  }
}
