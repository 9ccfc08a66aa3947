import type { Geometry } from 'geojson';
import { feature } from 'topojson-client';
import type { GeometryObject, Topology } from 'topojson-specification';
import { InputError } from '../../base/errors';
import { crsOf } from '../../features/crs-member';
import type { Input } from '../../features/input';
import { Kind, NONE, ROOT, type Tape, type Token, isFiniteNumber } from '../../json/tape';
import { GEOMETRY_TYPES } from '../../signature/feature';
import { chooseLayer } from '../layers';
import { type Row, Unreadable, inChunks, lineFor } from '../lines';
import type { OpenOptions } from '../options';
import {
  doublesAt,
  isNestedList,
  propertiesAt,
  refuseFlawIn,
  refuseFlawsOutside,
  typeAt,
  valueOfMember,
} from './tape-values';

/** How deep the numbers lie in the `coordinates` of points, and in the `arcs` of the other types. */
const DEPTHS = { Point: 1, MultiPoint: 2, LineString: 1, MultiLineString: 2, Polygon: 2, MultiPolygon: 3 };

/** Opens one of a topology's objects, which are its layers. */
export function openTopology(tape: Tape, options: OpenOptions): Input {
  const objects = tape.member(ROOT, 'objects');
  const names = tape.kind(objects) === Kind.Object ? tape.keys(objects).map((key) => tape.string(key)) : [];
  const name = chooseLayer(names, options.layer);
  const layer = tape.member(objects, name);
  const geometries = tape.member(layer, 'geometries');
  const isList = typeAt(tape, layer) === 'geometrycollection' && isNestedList(tape, geometries, 1, () => true);
  const items = isList ? tape.items(geometries) : [layer];
  refuseFlawsOutside(tape, ROOT, [isList ? geometries : layer]);
  const topology = sharedParts(tape);

  function* lines(): Generator<string> {
    for (const item of items) yield lineFor(() => rowAt(tape, item, topology));
  }
  const crs = crsOf(tape, tape.member(ROOT, 'crs'));
  return { chunks: inChunks(lines()), translated: { format: 'TopoJSON', layer: name, crs, untyped: false } };
}

// The library checks nothing: it would read a null ordinate as 0, and a misspelt type as no geometry.
function sharedParts(tape: Tape): Topology {
  const arcs = tape.member(ROOT, 'arcs');
  if (arcs !== NONE && !isNestedList(tape, arcs, 3, isFiniteNumber)) {
    throw new InputError('the "arcs" of the TopoJSON are not lists of positions');
  }
  const token = tape.member(ROOT, 'transform');
  const transform = token === NONE ? undefined : (doublesAt(tape, token) ?? undefined);
  const isSound = (name: string): boolean => isNestedList(tape, tape.member(token, name), 1, isFiniteNumber);
  if (transform !== undefined && !(isSound('scale') && isSound('translate'))) {
    throw new InputError('the "transform" of the TopoJSON needs a "scale" and a "translate"');
  }
  return { type: 'Topology', objects: {}, arcs: arcs === NONE ? [] : doublesAt(tape, arcs), transform } as Topology;
}

function rowAt(tape: Tape, item: Token, topology: Topology): Row {
  refuseFlawIn(tape, item);
  return {
    id: valueOfMember(tape, item, 'id'),
    properties: propertiesAt(tape, tape.member(item, 'properties')),
    geometry: geometryAt(tape, item, topology),
  };
}

function geometryAt(tape: Tape, object: Token, topology: Topology): Geometry | null {
  if (valueOfMember(tape, object, 'type') === null) return null;
  const written = typeAt(tape, object);
  const type = GEOMETRY_TYPES.find((name) => name.toLowerCase() === written);
  if (type === undefined) throw new Unreadable('the geometry has no type that TopoJSON knows');

  if (type === 'GeometryCollection') {
    const parts = tape.member(object, 'geometries');
    if (!isNestedList(tape, parts, 1, (kind) => kind === Kind.Object)) throw misshapen('geometries', type);
    return { type, geometries: tape.items(parts).flatMap((part) => geometryAt(tape, part, topology) ?? []) };
  }
  const member = type === 'Point' || type === 'MultiPoint' ? 'coordinates' : 'arcs';
  const shape = tape.member(object, member);
  if (!isNestedList(tape, shape, DEPTHS[type], isFiniteNumber)) throw misshapen(member, type);
  if (tape.isEmpty(shape)) return null;
  try {
    const decoded = feature(topology, { type, [member]: doublesAt(tape, shape) } as unknown as GeometryObject);
    return decoded.type === 'Feature' ? decoded.geometry : null;
  } catch {
    throw new Unreadable('the geometry refers to an arc that the topology does not have');
  }
}

function misshapen(member: string, type: string): Unreadable {
  return new Unreadable(`the "${member}" are not those of a ${type}`);
}
