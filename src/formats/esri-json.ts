// Esri's own converters leave dates as numbers, take a measure for a height, and drop rings that they find too short.
import type { Geometry, Position } from 'geojson';
import { InputError } from '../base/errors';
import { crsOfWkid, crsOfWkt } from '../crs/names';
import type { Input } from '../features/input';
import type { JsonValue } from '../json/parse';
import { Kind, NONE, ROOT, type Tape, type Token, isFiniteNumber } from '../json/tape';
import { withDoubles } from '../schemes/long-integers';
import { groupRings } from './geometry/rings';
import { notInGeoJson } from './geometry/types';
import { type Row, Unreadable, inChunks, lineFor } from './lines';
import type { OpenOptions } from './options';
import {
  doublesAt,
  isNestedList,
  propertiesAt,
  refuseFlawIn,
  refuseFlawsOutside,
  typeAt,
  valueOfMember,
} from './tape-values';

export function isFeatureSet(tape: Tape): boolean {
  const features = tape.member(ROOT, 'features');
  if (features === NONE || tape.kind(features) !== Kind.Array) return false;
  if (typeAt(tape, ROOT) === 'featurecollection') return false;
  if (tape.isEmpty(features)) return true;
  const first = tape.first(features);
  const has = (object: Token, name: string): boolean => tape.member(object, name) !== NONE;
  return !has(first, 'properties') && (has(first, 'attributes') || has(ROOT, 'geometryType'));
}

/** Opens the reply to a query of an ArcGIS service, or the output of its Features To JSON tool. */
export function openFeatureSet(tape: Tape, { warn }: OpenOptions): Input {
  const list = tape.member(ROOT, 'features');
  refuseFlawsOutside(tape, list);
  if (valueOfMember(tape, ROOT, 'transform')) {
    throw new InputError('its coordinates are snapped to a grid; query the service without quantizationParameters');
  }
  if (valueOfMember(tape, ROOT, 'exceededTransferLimit') === true) {
    warn('the service sent only some of the features (exceededTransferLimit); ask for the rest with resultOffset');
  }
  const features = tape.items(list);
  const dates = dateFields(tape);

  function rowAt(feature: Token): Row {
    refuseFlawIn(tape, feature);
    if (tape.kind(feature) !== Kind.Object) throw new Unreadable('a feature must be an object');
    const attributes = propertiesAt(tape, tape.member(feature, 'attributes'));
    return {
      properties: attributes.map(([name, value]) => [name, dates.has(name) ? dateOf(value) : value]),
      geometry: geometryAt(tape, tape.member(feature, 'geometry')),
    };
  }
  function* lines(): Generator<string> {
    for (const feature of features) yield lineFor(() => rowAt(feature));
  }
  const crs = crsIn(tape, ROOT) ?? crsIn(tape, tape.member(features[0] ?? NONE, 'geometry'));
  return { chunks: inChunks(lines()), translated: { format: 'Esri JSON', crs, untyped: false } };
}

function dateFields(tape: Tape): Set<JsonValue | undefined> {
  const list = tape.member(ROOT, 'fields');
  const fields = list !== NONE && tape.kind(list) === Kind.Array ? tape.items(list) : [];
  const dates = fields.filter((field) => valueOfMember(tape, field, 'type') === 'esriFieldTypeDate');
  return new Set(dates.map((field) => valueOfMember(tape, field, 'name')));
}

/** Dates are milliseconds since 1970 in UTC. */
function dateOf(value: JsonValue): JsonValue {
  return typeof value === 'number' && Number.isInteger(value) ? (new Date(value).toJSON() ?? value) : value;
}

function crsIn(tape: Tape, object: Token): string | undefined {
  const reference = tape.member(object, 'spatialReference');
  const wkid = valueOfMember(tape, reference, 'latestWkid') ?? valueOfMember(tape, reference, 'wkid');
  const wkt = valueOfMember(tape, reference, 'wkt');
  return typeof wkid === 'number' ? crsOfWkid(wkid) : typeof wkt === 'string' ? crsOfWkt(wkt) : undefined;
}

function geometryAt(tape: Tape, geometry: Token): Geometry | null {
  if (geometry === NONE || tape.kind(geometry) === Kind.Null) return null;
  const has = (name: string): boolean => tape.member(geometry, name) !== NONE;
  const flag = (name: string): boolean =>
    (valueOfMember(tape, geometry, name) ?? valueOfMember(tape, ROOT, name)) === true;
  // The third ordinate is a measure only where there are measures and no heights. A height may be null.
  const length = flag('hasM') && !flag('hasZ') ? 2 : 3;
  const trim = (position: Position): Position => position.slice(0, position[2] === null ? 2 : length);

  function lists<T>(name: string, depth: number): T {
    const token = tape.member(geometry, name);
    if (isNestedList(tape, token, depth, (kind) => isFiniteNumber(kind) || kind === Kind.Null)) {
      return doublesAt(tape, token) as T;
    }
    throw new Unreadable(`the "${name}" are not lists of numbers`);
  }
  const lines = (name: string): Position[][] => lists<Position[][]>(name, 3).map((line) => line.map(trim));

  if (has('curveRings') || has('curvePaths')) throw notInGeoJson('curve');
  if (has('rings')) return groupRings(lines('rings'));
  if (has('paths')) return { type: 'MultiLineString', coordinates: lines('paths') };
  if (has('points')) return { type: 'MultiPoint', coordinates: lists<Position[]>('points', 2).map(trim) };
  if (has('x')) return pointAt(tape, geometry);
  if (tape.kind(geometry) === Kind.Object && tape.isEmpty(geometry)) return null;
  throw new Unreadable('the geometry is not a point, multipoint, polyline or polygon');
}

function pointAt(tape: Tape, point: Token): Geometry | null {
  const [x, y, z] = ['x', 'y', 'z'].map((name) => withDoubles(valueOfMember(tape, point, name)) ?? 'NaN');
  if (x === 'NaN') return null;
  const coordinates = z === 'NaN' ? [x, y] : [x, y, z];
  if (coordinates.every((ordinate) => typeof ordinate === 'number')) return { type: 'Point', coordinates };
  throw new Unreadable('a coordinate of the point is not a number');
}
