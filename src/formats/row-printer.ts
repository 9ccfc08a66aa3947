import type { Geometry } from 'geojson';
import { Char } from '../json/ascii';
import { ByteWriter, Literal } from '../json/bytes';
import type { JsonValue } from '../json/parse';
import { printDouble, printValue } from '../json/print';

/** A list and not an object, so that a name given twice is still there to be reported. */
export type Properties = [name: string, value: JsonValue][];

/** A feature or, with no `geometry` at all, a plain record. */
export interface Row {
  geometry?: Geometry | null;
  properties: Properties;
  id?: JsonValue;
}

const FEATURE = new Literal('{"type":"Feature",');
const ID = new Literal('"id":');
const PROPERTIES = new Literal('"properties":');
const GEOMETRY = new Literal(',"geometry":');
const TYPE = new Literal('{"type":');
const COORDINATES = new Literal(',"coordinates":');

/** Prints rows as JSON, with every digit of their numbers. */
export class RowPrinter {
  readonly out = new ByteWriter();
  /** The first name seen at each place in a row, and its text. In a table, every row has the same. */
  private readonly keys: { name: string; text: Literal }[] = [];

  print({ geometry, properties, id }: Row): void {
    const { out } = this;
    if (geometry === undefined && id === undefined && !properties.some(couldBeGeoJson)) {
      return this.printProperties(properties);
    }
    out.literal(FEATURE);
    if (id !== undefined) {
      out.literal(ID);
      printValue(id, out);
      out.byte(Char.Comma);
    }
    out.literal(PROPERTIES);
    this.printProperties(properties);
    out.literal(GEOMETRY);
    printGeometry(geometry ?? null, out);
    out.byte(Char.CloseBrace);
  }

  private printProperties(properties: Properties): void {
    const { out, keys } = this;
    out.byte(Char.OpenBrace);
    for (let i = 0; i < properties.length; i++) {
      const name = properties[i][0];
      keys[i] ??= { name, text: new Literal(keyText(name, i)) };
      if (keys[i].name === name) out.literal(keys[i].text);
      else out.text(keyText(name, i));
      printValue(properties[i][1], out);
    }
    out.byte(Char.CloseBrace);
  }
}

function keyText(name: string, index: number): string {
  return `${index > 0 ? ',' : ''}${JSON.stringify(name)}:`;
}

/** A record with such a member could be taken for GeoJSON. */
function couldBeGeoJson([name]: Properties[number]): boolean {
  return name === 'type' || name === 'geometry';
}

/** As `JSON.stringify` would, which is left to print all but the usual kind. */
function printGeometry(geometry: Geometry | null, out: ByteWriter): void {
  const keys = geometry ? Object.keys(geometry) : [];
  const isUsual = keys.length === 2 && keys[0] === 'type' && keys[1] === 'coordinates';
  if (!isUsual) return out.text(JSON.stringify(geometry));
  const { type, coordinates } = geometry as { type: JsonValue; coordinates: unknown };
  out.literal(TYPE);
  printValue(type, out);
  out.literal(COORDINATES);
  printCoordinates(coordinates, out);
  out.byte(Char.CloseBrace);
}

function printCoordinates(list: unknown, out: ByteWriter): void {
  if (!Array.isArray(list)) return out.text(JSON.stringify(list ?? null));
  if (typeof list.at(0) === 'number') return printPosition(list, out);
  out.byte(Char.OpenBracket);
  for (let i = 0; i < list.length; i++) {
    if (i > 0) out.byte(Char.Comma);
    printCoordinates(list[i], out);
  }
  out.byte(Char.CloseBracket);
}

/** A loop of its own, since V8 would box every number in one that also reads lists of lists. */
function printPosition(position: unknown[], out: ByteWriter): void {
  for (let i = 0; i < position.length; i++) {
    out.byte(i === 0 ? Char.OpenBracket : Char.Comma);
    const ordinate = position[i];
    if (typeof ordinate === 'number' && Number.isFinite(ordinate)) printDouble(ordinate, out);
    else printCoordinates(ordinate, out);
  }
  out.byte(Char.CloseBracket);
}
