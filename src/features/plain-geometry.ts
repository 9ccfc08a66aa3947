import type { Geometry } from 'geojson';
import { Kind, NONE, type Tape, type Token } from '../json/tape';
import { TYPES } from '../signature/feature';

type Coordinates = number | Coordinates[];

/** A valid geometry as plain GeoJSON, with nothing but what is in its hash. */
export function plainGeometry(tape: Tape, geometry: Token): Geometry | null {
  if (geometry === NONE || tape.kind(geometry) === Kind.Null) return null;
  const type = TYPES.find(tape, tape.member(geometry, 'type'));
  if (type !== 'GeometryCollection') {
    return { type, coordinates: coordinatesOf(tape, tape.member(geometry, 'coordinates')) } as Geometry;
  }
  const parts = tape.items(tape.member(geometry, 'geometries')).map((part) => plainGeometry(tape, part));
  return { type, geometries: parts.filter((part) => part !== null) };
}

function coordinatesOf(tape: Tape, token: Token): Coordinates {
  if (tape.kind(token) !== Kind.Array) return tape.number(token);
  return tape.items(token).map((item) => coordinatesOf(tape, item));
}
