import { Char } from '../json/ascii';
import { Trail, hasMethod, isPlainObject, tagOf } from './values';

const BOXES = ['String', 'Number', 'Boolean', 'BigInt'];
// Up to this length, looking for what needs an escape is quicker than calling `JSON.stringify`.
const SHORT_STRING = 48;
const FIRST_SURROGATE = 0xd800;

/** The canonical text of a JavaScript value. Throws an `InputError` that names the path of any part with none. */
export function canonicalText(value: unknown): string {
  return write(jsonForm(value, ''), new Trail(), true);
}

/** Like `canonicalText`, with keys in the order given: the JSON that a program would send to its backend. */
export function jsonText(value: unknown): string {
  return write(jsonForm(value, ''), new Trail(), false);
}

/** What stands for a value in JSON: the result of its `toJSON`, or the primitive in a box. */
export function jsonForm(value: unknown, key: string | number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  // An invalid date would pass for null.
  const form = hasMethod(value, 'toJSON') && !isInvalidDate(value) ? value.toJSON(String(key)) : value;
  if (typeof form !== 'object' || form === null || Array.isArray(form)) return form;
  if (Object.getPrototypeOf(form) === Object.prototype) return form;
  return BOXES.includes(tagOf(form)) ? form.valueOf() : form;
}

function write(value: unknown, trail: Trail, sorts: boolean): string {
  if (typeof value === 'string') return quote(value);
  if (value === null || typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return `${value}`;
  }
  const isArray = Array.isArray(value);
  if (!isArray && !showsItsData(value)) trail.refuse(`is ${describe(value)}, which has no canonical text`);
  trail.enter(value);
  const text = isArray ? writeArray(value, trail, sorts) : writeObject(value as Record<string, unknown>, trail, sorts);
  trail.leave();
  return text;
}

function quote(text: string): string {
  if (text.length > SHORT_STRING) return JSON.stringify(text);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < Char.Space || unit === Char.Quote || unit === Char.Backslash || unit >= FIRST_SURROGATE) {
      return JSON.stringify(text);
    }
  }
  return '"' + text + '"';
}

function writeArray(items: unknown[], trail: Trail, sorts: boolean): string {
  let text = '[';
  for (let index = 0; index < items.length; index++) {
    if (index > 0) text += ',';
    const item = jsonForm(items[index], index);
    trail.path.push(index);
    text += write(item, trail, sorts);
    trail.path.pop();
  }
  return `${text}]`;
}

function writeObject(object: Record<string, unknown>, trail: Trail, sorts: boolean): string {
  const keys = Object.keys(object);
  let text = '';
  for (const { key, asFirst, asNext } of sorts ? sortedMembers(keys) : keys.map(memberOf)) {
    const child = jsonForm(object[key], key);
    if (child === undefined) continue;
    trail.path.push(key);
    text += (text === '' ? asFirst : asNext) + write(child, trail, sorts);
    trail.path.pop();
  }
  return text === '' ? '{}' : `${text}}`;
}

/** A key, and the text before its value. */
interface Member {
  key: string;
  asFirst: string;
  asNext: string;
}

function memberOf(key: string): Member {
  const label = `${quote(key)}:`;
  return { key, asFirst: `{${label}`, asNext: `,${label}` };
}

/** Programs hash many objects with the same keys, so the latest lists are kept sorted and quoted, by their last key. */
const shapes = new Map<string | undefined, { keys: string[]; members: Member[] }>();
const MOST_SHAPES = 256;
const MOST_KEYS_OF_SHAPE = 64;

function sortedMembers(keys: string[]): Member[] {
  const last = keys.at(-1);
  const known = shapes.get(last);
  if (known?.keys.length === keys.length && known.keys.every((key, index) => key === keys[index])) return known.members;
  const members = [...keys].sort().map(memberOf);
  if (shapes.size === MOST_SHAPES) shapes.clear();
  if (keys.length <= MOST_KEYS_OF_SHAPE) shapes.set(last, { keys, members });
  return members;
}

/** A quick test that most plain objects pass. */
function isOrdinary(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object Object]' && (value as object).constructor === Object;
}

/** An instance with no keys keeps its state in private fields, so all of its class would be `{}`. */
function showsItsData(value: unknown): boolean {
  return (
    isOrdinary(value) || isPlainObject(value) || (tagOf(value) === 'Object' && Object.keys(value as object).length > 0)
  );
}

function isInvalidDate(value: unknown): boolean {
  return tagOf(value) === 'Date' && Number.isNaN(Number(value));
}

function describe(value: unknown): string {
  if (value === undefined) return 'undefined';
  if (typeof value !== 'object') return `a ${typeof value}`;
  if (isInvalidDate(value)) return 'an invalid Date';
  const tag = tagOf(value);
  if (tag === 'Object') return 'an instance of a class with no public fields and no toJSON';
  return `${/^[AEIO]/.test(tag) ? 'an' : 'a'} ${tag}`;
}
