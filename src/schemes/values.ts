import { InputError } from '../base/errors';
import { MAX_DEPTH, TOO_DEEP } from '../json/limits';
import { type Path, formatPointer } from '../json/pointer-text';

/** `Object`, `Array`, `Map`, `Null`, `Number` and so on. Unlike `instanceof`, it holds for values from other realms. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (tagOf(value) !== 'Object') return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function hasMethod<Name extends string>(
  value: unknown,
  name: Name,
): value is Record<Name, (...args: unknown[]) => unknown> {
  return typeof value === 'object' && value !== null && typeof (value as Record<Name, unknown>)[name] === 'function';
}

/** What a container holds, by key or index. Anything else gives `undefined`, as does an object that hashes itself. */
export function childrenOf(value: unknown): [step: unknown, child: unknown][] | undefined {
  if (typeof value !== 'object' || hasMethod(value, 'toHashableString')) return undefined;
  switch (tagOf(value)) {
    case 'Array':
    case 'Set':
      return Array.from(value as Iterable<unknown>, (item, index) => [index, item]);
    case 'Map':
      return [...(value as Map<unknown, unknown>)];
    case 'Object':
      return Object.entries(value as object);
    default:
      return undefined;
  }
}

/** A container of the same type with other children. `__proto__` stays a key like any other. */
export function withChildren(container: unknown, children: [step: unknown, child: unknown][]): unknown {
  switch (tagOf(container)) {
    case 'Array':
      return children.map(([, child]) => child);
    case 'Set':
      return new Set(children.map(([, child]) => child));
    case 'Map':
      return new Map(children);
    default:
      return Object.setPrototypeOf(Object.fromEntries(children), Object.getPrototypeOf(container) as object | null);
  }
}

export function placeOf(path: Path): string {
  return path.length === 0 ? 'the top level' : formatPointer(path);
}

/** Where a walk through a value is. It refuses cycles and deep nesting, so a walk cannot overflow the stack. */
export class Trail {
  readonly path: Path = [];
  private readonly open: unknown[] = [];

  enter(container: unknown): void {
    if (this.open.includes(container)) this.refuse('is a cycle: it contains itself');
    if (this.path.length >= MAX_DEPTH) throw new InputError(TOO_DEEP);
    this.open.push(container);
  }

  leave(): void {
    this.open.pop();
  }

  refuse(predicate: string): never {
    throw new InputError(`the value at ${placeOf(this.path)} ${predicate}`);
  }
}

/** A copy of a value, made from the inside out, in which `change` has had its say on every part. */
export function transform(value: unknown, change: (part: unknown) => unknown, trail = new Trail()): unknown {
  const children = childrenOf(value);
  if (!children) return change(value);
  trail.enter(value);
  for (const child of children) {
    trail.path.push(String(child[0]));
    child[1] = transform(child[1], change, trail);
    trail.path.pop();
  }
  trail.leave();
  return change(withChildren(value, children));
}

/** Visits every part of a value, and each container once. */
export function visitParts(value: unknown, visit: (part: unknown, path: Path) => void): void {
  const path: Path = [];
  const seen = new Set<unknown>();
  (function walk(part: unknown): void {
    if (seen.has(part) || path.length > MAX_DEPTH) return;
    visit(part, path);
    const children = childrenOf(part);
    if (!children) return;
    seen.add(part);
    for (const [step, child] of children) {
      path.push(String(step));
      walk(child);
      path.pop();
    }
  })(value);
}
