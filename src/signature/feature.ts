import { type Flaw, Kind, NONE, ROOT, type Tape, type Token } from '../json/tape';
import { Vocabulary } from '../json/vocabulary';

export const GEOMETRY_TYPES = [
  'Point',
  'MultiPoint',
  'LineString',
  'MultiLineString',
  'Polygon',
  'MultiPolygon',
  'GeometryCollection',
] as const;
export type GeometryType = (typeof GEOMETRY_TYPES)[number];

export const TYPES = new Vocabulary(['Feature', 'FeatureCollection', ...GEOMETRY_TYPES], 'any case');
export const MEMBERS = new Vocabulary(
  ['type', 'properties', 'geometry', 'id', 'coordinates', 'geometries', 'features'],
  'exact case',
);

/** What a value in a list of features turns out to be. `broken` is text that is not JSON. */
export type Form = 'feature' | 'geometry' | 'record' | 'collection' | 'other' | 'broken';

/** A feature's parts on a tape. Readers reuse their tape, so it lasts only until the next feature is read. */
export interface Feature {
  tape: Tape;
  form: Form;
  /** Its span in the tape's bytes. */
  start: number;
  end: number;
  /** Each is `NONE` where absent. */
  geometry: Token;
  properties: Token;
  id: Token;
  /** Why it is invalid, where reading alone shows that. */
  problem: Flaw | undefined;
}

/** Thrown by the steps of a signature for a feature that has none. */
export class InvalidFeature extends Error {
  constructor(readonly problem: Flaw) {
    super(problem.reason);
  }
}

export function invalidAt(tape: Tape, token: Token, reason: string): InvalidFeature {
  return new InvalidFeature({ reason, offset: tape.start(token) });
}

/** The problem of an `InvalidFeature`. Any other error is thrown on. */
export function problemOf(error: unknown): Flaw {
  if (error instanceof InvalidFeature) return error.problem;
  throw error;
}

/** Reads the value on a tape as a GeoJSON Feature, a bare geometry or a plain record. */
export function featureOn(tape: Tape): Feature {
  const feature = partless(tape, 'other', tape.start(ROOT), tape.end(ROOT));
  if (tape.flaws.length > 0) feature.problem = tape.flaws[0];
  if (tape.kind(ROOT) !== Kind.Object) {
    feature.problem = { reason: 'a feature or record must be an object', offset: feature.start };
    return feature;
  }

  let type = NONE;
  let hasShape = false;
  let hasFeatures = false;
  for (let key = tape.first(ROOT), stop = tape.next(ROOT); key < stop; key = tape.nextKey(key)) {
    const name = MEMBERS.find(tape, key);
    const value = tape.valueAfter(key);
    if (name === 'type') type = value;
    else if (name === 'properties') feature.properties = value;
    else if (name === 'geometry') feature.geometry = value;
    else if (name === 'id') feature.id = value;
    else if (name === 'features') hasFeatures = true;
    else if (name !== undefined) hasShape = true;
  }

  // A record may well say "type": "feature" or "point", so the members that go with the type must be there too.
  const typeName = type === NONE ? undefined : TYPES.find(tape, type);
  const parts = Number(feature.geometry !== NONE) + Number(feature.properties !== NONE);
  if (typeName === 'Feature' ? parts > 0 || tape.string(type) === typeName : type === NONE && parts === 2) {
    feature.form = 'feature';
  } else if (typeName === 'FeatureCollection' && hasFeatures) {
    feature.form = 'collection';
    feature.problem = { reason: 'a FeatureCollection cannot stand in a list of features', offset: feature.start };
  } else if (typeName !== undefined && typeName !== 'Feature' && hasShape) {
    feature.form = 'geometry';
    feature.geometry = ROOT;
    feature.properties = feature.id = NONE;
  } else {
    feature.form = 'record';
    feature.properties = ROOT;
    feature.geometry = NONE;
  }
  return feature;
}

export function brokenFeature(tape: Tape, start: number, end: number, problem: Flaw): Feature {
  return { ...partless(tape, 'broken', start, end), problem };
}

export function isGeoJson({ form }: Feature): boolean {
  return form === 'feature' || form === 'geometry';
}

function partless(tape: Tape, form: Form, start: number, end: number): Feature {
  return { tape, form, start, end, geometry: NONE, properties: NONE, id: NONE, problem: undefined };
}
