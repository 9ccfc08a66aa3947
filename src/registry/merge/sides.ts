import { isDeepStrictEqual } from 'node:util';
import { defined } from '../header';
import type { JsonObject } from '../source';

/** Three versions of something: two that are to be merged, and the one that they both came from. */
export interface Sides<T> {
  base: T;
  ours: T;
  theirs: T;
}

/** Changes that only a person can choose between. */
export class Conflict extends Error {}

export function mapSides<T, U>({ base, ours, theirs }: Sides<T>, map: (side: T) => U): Sides<U> {
  return { base: map(base), ours: map(ours), theirs: map(theirs) };
}

/** The side to take. Nothing if both changed, and not alike. */
export function changedSide<T>({ base, ours, theirs }: Sides<T>): 'ours' | 'theirs' | undefined {
  if (isDeepStrictEqual(ours, theirs) || isDeepStrictEqual(base, theirs)) return 'ours';
  return isDeepStrictEqual(base, ours) ? 'theirs' : undefined;
}

export function mergeMembers(objects: Sides<JsonObject>): JsonObject {
  const merged = Object.keys({ ...objects.ours, ...objects.theirs }).map((name) => {
    const values = mapSides(objects, (object) => (Object.hasOwn(object, name) ? object[name] : undefined));
    const side = changedSide(values);
    if (!side) throw new Conflict(`both sides changed ${JSON.stringify(name)}`);
    return [name, values[side]] as const;
  });
  return defined(Object.fromEntries(merged));
}
