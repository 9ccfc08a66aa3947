import type proj4 from 'proj4';
import { DEFAULT_CRS } from './names';

export type Point = [x: number, y: number];
export type Transform = (x: number, y: number) => Point;

/** A published way from a datum to WGS 84. */
export interface DatumShift {
  code: string;
  /** In metres, if its publisher states it. */
  accuracy: number | undefined;
  /** As in `+towgs84`. */
  helmert: number[];
}

/** A shift, with the bounds in degrees where it holds. */
type ShiftRow = [
  code: string,
  accuracy: number | null,
  west: number,
  south: number,
  east: number,
  north: number,
  ...helmert: number[],
];

/** `scripts/crs-table.js` makes it. */
interface Table {
  /** By code: its datum's code, a space, and a PROJ string with no datum shift. */
  systems: Record<string, string | undefined>;
  shifts: Record<string, ShiftRow[] | undefined>;
  datums: Record<string, string | undefined>;
}

/** What `proj4` makes of a definition. Its own types leave most of this out. */
interface Projection {
  projName: string;
  a: number;
  b: number;
  axis: string;
  to_meter?: number;
  from_greenwich?: number;
  datum_params?: (number | string)[];
  forward(point: { x: number; y: number }): { x: number; y: number } | null;
  inverse(point: { x: number; y: number }): { x: number; y: number } | null;
}

export const WGS84_DATUM = 'EPSG:6326';
// NAD83, ETRS89 and GDA94. Their later realisations repeat their shifts under other codes.
const TAKEN_FOR_WGS84 = ['EPSG:6269', 'EPSG:6258', 'EPSG:6283'];
const RADIANS = Math.PI / 180;
const METRES_PER_DEGREE = 111_320;
// The scale is taken as even within a cell this wide, and measured over a step this long. Both are in the system's units.
const SCALE_CELL = 20_000;
const SCALE_STEP = 10;
const CELLS_IN_COLUMN = 2 ** 16;

/** A coordinate system that we can place on the globe. Its degrees are on its own datum, and from Greenwich. */
export class CoordinateSystem {
  readonly isGeographic: boolean;
  private readonly scales = new Map<number, Point>();

  constructor(
    /** The same for two systems just when they are the same. */
    readonly key: string,
    readonly datum: string,
    private readonly projection?: Projection,
  ) {
    this.isGeographic = !projection || /^(longlat|identity)$/.test(projection.projName);
  }

  /** The ellipsoid, as words of a PROJ string. */
  get ellipsoid(): string {
    return this.projection ? `+a=${this.projection.a} +b=${this.projection.b}` : '+ellps=WGS84';
  }

  /** `NaN` where the point is outside what the projection covers. */
  readonly toDegrees: Transform = (x, y) => {
    const { projection } = this;
    const meridian = (projection?.from_greenwich ?? 0) / RADIANS;
    if (!projection || this.isGeographic) return [x + meridian, y];
    const unit = this.signedUnit;
    const point = attempt(() => projection.inverse({ x: x * unit, y: y * unit }));
    return [point.x / RADIANS + meridian, point.y / RADIANS];
  };

  readonly fromDegrees: Transform = (longitude, latitude) => {
    const { projection } = this;
    const x = longitude - (projection?.from_greenwich ?? 0) / RADIANS;
    if (!projection || this.isGeographic) return [x, latitude];
    const point = attempt(() => projection.forward({ x: x * RADIANS, y: latitude * RADIANS }));
    return [point.x / this.signedUnit, point.y / this.signedUnit];
  };

  /** How many metres on the ground one unit of each axis is, at a point. */
  scaleAt(x: number, y: number): Point {
    if (this.isGeographic) return [METRES_PER_DEGREE * Math.cos(y * RADIANS), METRES_PER_DEGREE];
    const column = Math.round(x / SCALE_CELL);
    const row = Math.round(y / SCALE_CELL);
    const key = column * CELLS_IN_COLUMN + row;
    if (!this.scales.has(key)) this.scales.set(key, this.measureScale(column * SCALE_CELL, row * SCALE_CELL));
    return this.scales.get(key)!;
  }

  /** The published shifts to WGS 84 that hold at a place, or all of them. The one that PROJ would pick is first. */
  shiftsAt(place?: Point): DatumShift[] {
    if (this.datum === WGS84_DATUM) return [];
    const rows = table().shifts[this.datum] ?? [];
    const fitting = rows.filter((row) => !place || covers(row, place));
    const own = this.projection?.datum_params?.map(Number);
    return [
      // A tool may well apply a shift outside its bounds.
      ...(fitting.length > 0 ? fitting : rows.slice(0, 1)).map(shiftIn),
      ...(own ? [{ code: 'TOWGS84', accuracy: undefined, helmert: own }] : []),
    ];
  }

  /** South African grids count to the west and south. */
  private get signedUnit(): number {
    const { to_meter: unit = 1, axis } = this.projection!;
    return axis === 'wsu' ? -unit : unit;
  }

  private measureScale(x: number, y: number): Point {
    const [longitude, latitude] = this.toDegrees(x, y);
    const metresTo = ([otherLongitude, otherLatitude]: Point): number =>
      METRES_PER_DEGREE *
      Math.hypot((otherLongitude - longitude) * Math.cos(latitude * RADIANS), otherLatitude - latitude);
    const scale = [this.toDegrees(x + SCALE_STEP, y), this.toDegrees(x, y + SCALE_STEP)].map(
      (point) => metresTo(point) / SCALE_STEP,
    );
    const nominal = Math.abs(this.signedUnit);
    // At a pole, or across the antimeridian, the steps measure nothing sensible.
    return scale.map((metres) => (metres > 0 && metres < 3 * nominal ? metres : nominal)) as Point;
  }
}

export const WGS84 = new CoordinateSystem(DEFAULT_CRS, WGS84_DATUM);

const made = new Map<string, CoordinateSystem | undefined>();

/** The system with this name, as `crsName` spells it, or else with this definition. Nothing if it is unknown. */
export function systemOf(crs: string, definition?: string): CoordinateSystem | undefined {
  if (crs === DEFAULT_CRS) return WGS84;
  const listed = Object.hasOwn(table().systems, crs) ? table().systems[crs] : undefined;
  const key = listed ?? definition;
  if (!key) return undefined;
  if (!made.has(key)) made.set(key, listed ? listedSystem(listed) : definedSystem(key));
  return made.get(key);
}

/** Degrees on each datum that has a published shift at a place, first those that are often taken for WGS 84. */
export function datumsAt(place: Point): CoordinateSystem[] {
  const { systems, shifts } = table();
  const inDegrees = Object.values(systems).filter((line) => line!.includes('+proj=longlat +a='));
  return [...new Set([...TAKEN_FOR_WGS84, ...Object.keys(shifts)])]
    .filter((datum) => shifts[datum]?.some((row) => covers(row, place)))
    .flatMap((datum) => inDegrees.find((line) => line!.startsWith(`${datum} `)) ?? [])
    .flatMap((line) => listedSystem(line) ?? []);
}

export function loadProj4(): typeof proj4 {
  const library = require('proj4') as typeof proj4 & { default?: typeof proj4 };
  return library.default ?? library;
}

function covers([, , west, south, east, north]: ShiftRow, [longitude, latitude]: Point): boolean {
  const width = east >= west ? east - west : east - west + 360;
  return latitude >= south && latitude <= north && (longitude - west + 720) % 360 <= width;
}

function shiftIn([code, accuracy, , , , , ...helmert]: ShiftRow): DatumShift {
  return { code, accuracy: accuracy ?? undefined, helmert };
}

function listedSystem(line: string): CoordinateSystem | undefined {
  const [datum, ...words] = line.split(' ');
  const projection = projectionOf(words.join(' '));
  return projection && new CoordinateSystem(line, datum, projection);
}

function definedSystem(definition: string): CoordinateSystem | undefined {
  const projection = projectionOf(definition);
  const name =
    /\b(?:DATUM|ENSEMBLE)\s*\[\s*"([^"]*)"|"datum(?:_ensemble)?"\s*:\s*\{[^{}]*?"name"\s*:\s*"([^"]*)"/i.exec(
      definition,
    );
  const key = datumKey(name?.[1] ?? name?.[2] ?? '');
  const datum = Object.hasOwn(table().datums, key) ? table().datums[key]! : key;
  return projection && new CoordinateSystem(definition, datum, projection);
}

function datumKey(name: string): string {
  return name.toLowerCase().replace(/^d_|ensemble|[^a-z0-9]/g, '');
}

function projectionOf(definition: string): Projection | undefined {
  try {
    const parsed: unknown = definition.trimStart().startsWith('{') ? JSON.parse(definition) : definition;
    return loadProj4().Proj(parsed as string) as unknown as Projection;
  } catch {
    return undefined;
  }
}

/** The library's projections fail in several ways. */
function attempt(project: () => { x: number; y: number } | null): { x: number; y: number } {
  try {
    const point = project();
    if (point && typeof point === 'object') return point;
  } catch {
    // As for a point that it refuses quietly.
  }
  return { x: NaN, y: NaN };
}

function table(): Table {
  return require('./systems.json') as Table;
}
