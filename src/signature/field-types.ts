import { parseCell } from '../json/parse';
import { Kind, ROOT, type Tape, isString } from '../json/tape';

/** What a field holds. `json` is objects and arrays, and `any` a mixture. */
export const FIELD_TYPES = ['text', 'number', 'boolean', 'json', 'any'] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

const BOOLEANS = new Map(Object.entries({ true: 'true', false: 'false', 1: 'true', 0: 'false' }));

export function typeOfKind(kind: Kind): FieldType {
  if (isString(kind)) return 'text';
  if (kind === Kind.Object || kind === Kind.Array) return 'json';
  return kind === Kind.True || kind === Kind.False ? 'boolean' : 'number';
}

export function widerType(a: FieldType | undefined, b: FieldType | undefined): FieldType | undefined {
  return a === undefined || b === undefined || a === b ? (a ?? b) : 'any';
}

/** A cell from a format with no types, read as its field's type. Nothing if it is not one, as `007` is no number. */
export function readCell(cell: string, type: FieldType): Tape | undefined {
  const json = type === 'boolean' ? BOOLEANS.get(cell.trim().toLowerCase()) : cell;
  const tape = json === undefined ? undefined : parseCell(json);
  if (!tape || tape.kind(ROOT) === Kind.Null) return undefined;
  const found = typeOfKind(tape.kind(ROOT));
  return found !== 'text' && (found === type || type === 'any') ? tape : undefined;
}
