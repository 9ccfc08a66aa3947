import { sortedByName } from '../../json/canonical';
import type { Scheme } from '../scheme';
import { Trail, isPlainObject, tagOf } from '../values';

export const paramToString: Scheme = {
  name: 'param-to-string',
  language: 'JavaScript',
  description: 'The param-to-string format, in which each value is tagged with its type',
  write: (value) => write(value, new Trail()),
  losses: () => [
    {
      what: 'a key that holds ":" and ";" is not escaped, so another object could give the same text',
      affects: (part) => isPlainObject(part) && Object.keys(part).some((key) => key.includes(';') && key.includes(':')),
    },
  ],
};

function write(value: unknown, trail: Trail): string {
  if (value === null || value === undefined) return `${value};`;
  if (typeof value === 'function') return `function:${value.name}:${escape(String(value), trail)};`;
  if (typeof value !== 'object') return `${typeof value}:${escape(String(value), trail)};`;
  const type = tagOf(value).toLowerCase();
  if (type === 'date') return `date:${Number(value)};`;
  if (Array.isArray(value)) return container('array', value, [...value.entries()], trail);
  if (type === 'set' || (ArrayBuffer.isView(value) && type !== 'dataview')) {
    return `${type}:${container('array', value, [...[...(value as Set<unknown>)].entries()], trail)}`;
  }
  // A RegExp, an Error or a boxed scalar, whose data is in its text.
  if (type !== 'map' && type !== 'object') return `${type}:${escape(String(value), trail)};`;
  const members = type === 'map' ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
  const named = members.map(([key, member]): [string, unknown] => [String(key), member]);
  const form = container('object', value, sortedByName(named), trail);
  return isPlainObject(value) ? form : `${(value.constructor?.name || type).toLowerCase()}:${form}`;
}

function container(form: string, value: object, children: [string | number, unknown][], trail: Trail): string {
  trail.enter(value);
  let text = `${form}:`;
  for (const [step, child] of children) {
    trail.path.push(step);
    text += form === 'object' ? `${step}:${write(child, trail)}` : write(child, trail);
    trail.path.pop();
  }
  trail.leave();
  return `${text};`;
}

function escape(text: string, trail: Trail): string {
  if (!text.isWellFormed()) trail.refuse('holds half of a surrogate pair, which encodeURIComponent refuses');
  return encodeURIComponent(text);
}
