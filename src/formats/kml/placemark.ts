// togeojson needs the whole document in memory, and adds its styles to the properties.
import type { Geometry, Position } from 'geojson';
import { quoted } from '../../base/plain-text';
import type { JsonValue } from '../../json/parse';
import { checkDepth, combine, notInGeoJson } from '../geometry/types';
import { type Properties, type Row, Unreadable } from '../lines';
import { numberIn, ordinateIn } from '../values';
import { type Element, childOf, childrenOf, textOf } from '../xml';

/** The declared type of each field, by the id or name of its schema. */
export type Schemas = Map<string, Map<string, string>>;

const GEOMETRIES = ['Point', 'LineString', 'LinearRing', 'Polygon', 'MultiGeometry', 'Track', 'MultiTrack', 'Model'];
const TEXT_ELEMENTS = ['name', 'description', 'address', 'phoneNumber'];
const NUMBER_TYPES = /^(xsd:)?(u?int|u?short|u?long|float|double)$/;

export function addSchema(schemas: Schemas, schema: Element): void {
  const types = new Map(childrenOf(schema, 'SimpleField').map(({ attributes }) => [attributes.name, attributes.type]));
  for (const key of [schema.attributes.name, schema.attributes.id]) schemas.set(key, types);
}

export function hasUntypedData(placemark: Element): boolean {
  return childOf(childOf(placemark, 'ExtendedData'), 'Data') !== undefined;
}

export function rowOf(placemark: Element, schemas: Schemas): Row {
  const data = dataOf(childOf(placemark, 'ExtendedData'), schemas);
  const values = new Map(data);
  // Writers often repeat the name in the data. Where the two differ, both count.
  const own = ownProperties(placemark).flatMap(([name, value]): Properties => {
    if (!values.has(name)) return [[name, value]];
    return String(values.get(name)) === value ? [] : [[`kml:${name}`, value]];
  });
  const geometries = geometriesIn(placemark, 0);
  return {
    id: placemark.attributes.id,
    properties: [...own, ...data],
    geometry: geometries.length > 1 ? combine(geometries) : (geometries.at(0) ?? null),
  };
}

/** Under the names that GDAL gives them. */
function ownProperties(placemark: Element): Properties {
  const span = childOf(placemark, 'TimeSpan');
  const elements: [string, Element | undefined][] = [
    ...TEXT_ELEMENTS.map((name): [string, Element | undefined] => [name, childOf(placemark, name)]),
    ['timestamp', childOf(childOf(placemark, 'TimeStamp'), 'when')],
    ['begin', childOf(span, 'begin')],
    ['end', childOf(span, 'end')],
  ];
  return elements.flatMap(([name, element]): Properties => (element ? [[name, textOf(element)]] : []));
}

function dataOf(extendedData: Element | undefined, schemas: Schemas): Properties {
  return (extendedData?.children ?? []).flatMap((element): Properties => {
    if (element.name === 'Data') return [[element.attributes.name ?? '', textOf(childOf(element, 'value'))]];
    if (element.name !== 'SchemaData') return [[`${element.prefix}:${element.name}`, textOf(element)]];
    const types = schemas.get((element.attributes.schemaUrl ?? '').replace(/^.*#/, ''));
    return element.children.map((field): Properties[number] => {
      const { name = '' } = field.attributes;
      return [name, typed(textOf(field), types?.get(name) ?? 'string')];
    });
  });
}

/** A value that is not of its field's type stays text, so that nothing is lost. */
function typed(text: string, type: string): JsonValue {
  if (NUMBER_TYPES.test(type)) return numberIn(text.trim()) ?? text;
  return /^(xsd:)?bool/.test(type) && /^(true|false|1|0)$/.test(text.trim()) ? /true|1/.test(text) : text;
}

function geometriesIn(parent: Element, depth: number): Geometry[] {
  checkDepth(depth);
  return parent.children.filter(({ name }) => GEOMETRIES.includes(name)).map((element) => geometryOf(element, depth));
}

function geometryOf(element: Element, depth: number): Geometry {
  switch (element.name) {
    case 'Point': {
      const positions = positionsOf(element);
      if (positions.length > 1) throw new Unreadable('a Point has more than one position');
      return { type: 'Point', coordinates: positions.at(0) ?? [] };
    }
    case 'LineString':
    case 'LinearRing':
      return { type: 'LineString', coordinates: positionsOf(element) };
    case 'Polygon': {
      const rings = (boundary: string): Position[][] =>
        childrenOf(element, boundary).flatMap((child) => childrenOf(child, 'LinearRing').map(positionsOf));
      const outer = rings('outerBoundaryIs');
      if (outer.length > 1) throw new Unreadable('a Polygon has more than one outer ring');
      return { type: 'Polygon', coordinates: [outer.at(0) ?? [], ...rings('innerBoundaryIs')] };
    }
    case 'Track':
      return {
        type: 'LineString',
        coordinates: childrenOf(element, 'coord').map(({ text }) => positionIn(text.trim(), /\s+/)),
      };
    case 'Model':
      throw notInGeoJson('3D model');
    default:
      return combine(geometriesIn(element, depth + 1));
  }
}

function positionsOf(geometry: Element): Position[] {
  // Blanks separate positions, but Google Earth forgives them beside a comma and people rely on it.
  const text = (childOf(geometry, 'coordinates')?.text ?? '').replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').trim();
  return text === '' ? [] : text.split(' ').map((tuple) => positionIn(tuple, /,/));
}

function positionIn(tuple: string, separator: RegExp): Position {
  const position = tuple.split(separator).map(ordinateIn);
  if (position.length >= 2 && position.length <= 3 && position.every((ordinate) => ordinate !== undefined)) {
    return position;
  }
  throw new Unreadable(`the coordinates ${quoted(tuple)} are not two or three numbers`);
}
