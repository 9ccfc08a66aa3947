// Left to itself, the library would round decimals and times, and read bytes that are not UTF-8 as U+FFFD.
import { isUtf8 } from 'node:buffer';
import type { ParquetParsers, SchemaElement, SchemaTree } from 'hyparquet';
import { isListLike, isMapLike } from 'hyparquet/src/schema.js';
import { asBuffer } from '../../json/bytes';
import type { JsonValue } from '../../json/parse';
import { Unreadable } from '../lines';
import { hexOf, jsonIn, shortAscii, shortestFloat, utf8Text } from '../values';

const DIGITS_OF_UNIT = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const DAY_MS = 86_400_000;

/** Bytes that are not text are left for `valueOf` to report. */
function textOrBytes(bytes?: Uint8Array): unknown {
  if (!bytes) return bytes;
  return shortAscii(bytes, 0, bytes.length) ?? (isUtf8(bytes) ? asBuffer(bytes).toString() : bytes);
}

export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (count) => timestampText(count, DIGITS_OF_UNIT.MILLIS),
  timestampFromMicroseconds: (count) => timestampText(count, DIGITS_OF_UNIT.MICROS),
  timestampFromNanoseconds: (count) => timestampText(count, DIGITS_OF_UNIT.NANOS),
  dateFromDays: (days) => new Date(days * DAY_MS).toJSON()?.replace(/T.*/, '') ?? days,
  stringFromBytes: textOrBytes,
  jsonFromBytes: textOrBytes,
  geometryFromBytes: (bytes) => bytes,
  geographyFromBytes: (bytes) => bytes,
};

/** The element as the library is to see it, so that it hands over the stored value of these types. */
export function withRawDecimals(element: SchemaElement): SchemaElement {
  const isRaw = ['DECIMAL', 'BSON', 'INTERVAL'].includes(element.converted_type ?? '');
  return isRaw ? { ...element, converted_type: undefined, logical_type: undefined } : element;
}

/** What the library gave for a node of the schema, as GeoJSON would have it. */
export function valueOf(value: unknown, node: SchemaTree): JsonValue {
  if (value === null || (value === undefined && node.children.length > 0)) return null;
  if (node.element.logical_type?.type === 'VARIANT') return plainValue(value);
  if (Array.isArray(value)) {
    const inner = isListLike(node) ? node.children[0] : node;
    const item = inner !== node && inner.children.length === 1 ? inner.children[0] : inner;
    return value.map((member) => valueOf(member, item));
  }
  if (node.children.length === 0) return leafValue(value, node.element);
  const members = Object.entries(value as Record<string, unknown>).map(([name, member]) => {
    const child = isMapLike(node)
      ? node.children[0].children[1]
      : node.children.find(({ element }) => element.name === name);
    return [name, child ? valueOf(member, child) : plainValue(member)] as const;
  });
  return Object.fromEntries(members);
}

function leafValue(
  value: unknown,
  { type, converted_type: converted, logical_type: logical, scale }: SchemaElement,
): JsonValue {
  if (value === undefined) throw new Unreadable('a value is damaged');
  const kind = logical?.type ?? converted;
  if (kind === 'DECIMAL') return decimalOf(value, logical?.type === 'DECIMAL' ? logical.scale : (scale ?? 0));
  if (kind === 'STRING' || kind === 'UTF8' || kind === 'ENUM' || kind === 'JSON') {
    const text = value instanceof Uint8Array ? utf8Text(asBuffer(value)) : (value as string);
    return kind === 'JSON' ? jsonIn(text) : text;
  }
  if (kind?.startsWith('TIME') && !kind.startsWith('TIMESTAMP')) {
    const unit = logical?.type === 'TIME' ? logical.unit : kind === 'TIME_MILLIS' ? 'MILLIS' : 'MICROS';
    return String(timestampText(BigInt(value as number), DIGITS_OF_UNIT[unit])).replace(/^1970-01-01T|Z$/g, '');
  }
  const hasNoZone = type === 'INT96' || (logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC);
  if (hasNoZone && typeof value === 'string') return value.replace(/Z$/, '');
  return type === 'FLOAT' ? shortestFloat(value as number) : plainValue(value);
}

function plainValue(value: unknown): JsonValue {
  if (value instanceof Uint8Array) return hexOf(value);
  if (Array.isArray(value)) return value.map(plainValue);
  if (typeof value !== 'object' || value === null) return (value ?? null) as JsonValue;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, plainValue(member)]));
}

/** A number, unless a double would lose some of its digits, and then its text. */
function decimalOf(stored: unknown, scale: number): JsonValue {
  const isBytes = stored instanceof Uint8Array;
  const unscaled = isBytes ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${hexOf(stored)}`)) : BigInt(stored as number);
  const [whole, fraction] = splitDigits(unscaled < 0n ? -unscaled : unscaled, scale);
  const text = `${unscaled < 0n ? '-' : ''}${whole}${fraction}`;
  if (fraction === '') return BigInt(text);
  const significant = (number: string): string => number.replace(/e.*|\D/g, '').replace(/^0+/, '');
  return significant(String(Number(text))) === significant(text) ? Number(text) : text;
}

function timestampText(count: bigint | undefined, digits: number): JsonValue | undefined {
  if (count === undefined) return undefined;
  const unit = 10n ** BigInt(digits);
  const withinSecond = ((count % unit) + unit) % unit;
  const second = new Date(Number((count - withinSecond) / unit) * 1000).toJSON() as string | null;
  return second === null ? count : `${second.slice(0, -5)}${splitDigits(withinSecond, digits)[1]}Z`;
}

/** The digits before the point, and the point with those after it, less zeros at the end. */
function splitDigits(unscaled: bigint, scale: number): [string, string] {
  if (!(scale >= 0 && scale <= 1000)) throw new Unreadable('a value is damaged');
  const digits = String(unscaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return [digits.slice(0, point), `.${digits.slice(point)}`.replace(/\.?0*$/, '')];
}
