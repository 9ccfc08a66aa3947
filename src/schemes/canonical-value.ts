import { Trail, hasMethod, isPlainObject, tagOf } from './values';

const BOXES = ['String', 'Number', 'Boolean', 'BigInt'];

/** The canonical text of a JavaScript value. Throws an `InputError` that names the path of any part with none. */
export function canonicalText(value: unknown): string {
  return write(jsonForm(value, ''), new Trail());
}

/** What stands for a value in JSON: the result of its `toJSON`, or the primitive in a box. */
export function jsonForm(value: unknown, key: string): unknown {
  if (typeof value !== 'object') return value;
  // An invalid date would pass for null.
  const form = hasMethod(value, 'toJSON') && !isInvalidDate(value) ? value.toJSON(key) : value;
  return typeof form === 'object' && form !== null && BOXES.includes(tagOf(form)) ? form.valueOf() : form;
}

function write(value: unknown, trail: Trail): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value === null || typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') {
    return String(value);
  }
  const isArray = Array.isArray(value);
  if (!isArray && !showsItsData(value)) trail.refuse(`is ${describe(value)}, which has no canonical text`);
  trail.enter(value);
  const parts: string[] = [];
  const container = value as Record<string | number, unknown>;
  for (const step of isArray ? value.keys() : Object.keys(container).sort()) {
    const child = jsonForm(container[step], String(step));
    if (child === undefined && !isArray) continue;
    trail.path.push(step);
    parts.push(isArray ? write(child, trail) : `${JSON.stringify(step)}:${write(child, trail)}`);
    trail.path.pop();
  }
  trail.leave(value);
  return isArray ? `[${parts.join(',')}]` : `{${parts.join(',')}}`;
}

/** An instance with no keys keeps its state in private fields, so all of its class would be `{}`. */
function showsItsData(value: unknown): boolean {
  return isPlainObject(value) || (tagOf(value) === 'Object' && Object.keys(value as object).length > 0);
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
