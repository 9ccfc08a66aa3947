import { InputError, type Warn } from '../base/errors';
import { BOOLEAN, type OptionChecks, STRING, STRINGS } from '../base/options';
import { MAX_DEPTH, TOO_DEEP } from '../json/limits';
import { parsePointer } from '../json/pointer-text';
import { canonicalText, jsonForm } from './canonical-value';
import type { CleaningOptions } from './options';
import { narrow, unmatchedNames } from './pick-omit';
import { SourceNumber, withPlainObjects } from './source-number';
import { tagOf, transform } from './values';

export const CLEANING_CHECKS: OptionChecks = {
  pick: STRINGS,
  omit: STRINGS,
  sortArrays: BOOLEAN,
  coerce: BOOLEAN,
  trim: BOOLEAN,
  salt: STRING,
};

/** What cleaning needs to know of the scheme that comes after it, and of where the value came from. */
export interface CleaningContext {
  usesToJson: boolean;
  /** Whether the value is from `sourceValue`, so that its Maps stand for objects. */
  isSourceValue?: boolean;
  /** Orders the items of a sorted array that canonical text cannot tell apart. */
  tieBreaker?: (item: unknown) => string;
  /** Sees the value once `pick` and `omit` have narrowed it, and returns the one to go on with. */
  afterNarrowing?: (value: unknown) => unknown;
  /** Sees the value while its paths are still the user's. */
  beforeSorting?: (value: unknown) => void;
  /** Hears of each name in `pick` or `omit` that matches nothing. */
  warn?: Warn;
}

/** The cleaning that checked options turn on, and nothing else. An empty list or salt is none. */
export function cleaningOf(options: CleaningOptions): CleaningOptions {
  for (const name of [...(options.pick ?? []), ...(options.omit ?? [])]) if (name.startsWith('/')) parsePointer(name);
  const names = Object.keys(CLEANING_CHECKS) as (keyof CleaningOptions)[];
  const on = names.filter((name) => (Array.isArray(options[name]) ? options[name].length > 0 : options[name]));
  return Object.fromEntries(on.map((name) => [name, options[name]]));
}

export function cleans(cleaning: CleaningOptions): boolean {
  return Object.keys(cleaning).length > 0;
}

/** The value that a scheme is to see. The one given is never changed. */
export function clean(original: unknown, cleaning: CleaningOptions, context: CleaningContext): unknown {
  let value = context.usesToJson && cleans(cleaning) ? resolveToJson(original, '', new Map()) : original;
  if (context.warn) for (const message of unmatchedNames(value, cleaning)) context.warn(message);
  value = narrow(value, cleaning);
  if (context.afterNarrowing) value = context.afterNarrowing(value);
  if (cleaning.trim) value = transform(value, trimmed);
  if (cleaning.coerce) value = transform(value, coerced);
  context.beforeSorting?.(value);
  if (cleaning.sortArrays) value = transform(value, (part) => (Array.isArray(part) ? sorted(part, context) : part));
  return cleaning.salt ? [cleaning.salt, value] : value;
}

/**
 * Calls every `toJSON` now, so that cleaning sees what the scheme would. A cycle is copied as a cycle, for `omit` to
 * take out or a later step to refuse. `open` holds the copy of each container around this one.
 */
function resolveToJson(original: unknown, key: string, open: Map<unknown, object>): unknown {
  const value = jsonForm(original, key);
  const isArray = Array.isArray(value);
  if (!isArray && (tagOf(value) !== 'Object' || Object.keys(value as object).length === 0)) return value;
  if (open.has(value)) return open.get(value);
  if (open.size >= MAX_DEPTH) throw new InputError(TOO_DEEP);
  // With no prototype, `__proto__` is a key like any other.
  const copy = (isArray ? [] : Object.create(null)) as Record<string | number, unknown>;
  open.set(value, copy);
  for (const [step, child] of isArray ? value.entries() : Object.entries(value as object)) {
    copy[step] = resolveToJson(child, String(step), open);
  }
  open.delete(value);
  return copy;
}

function trimmed(part: unknown): unknown {
  return typeof part === 'string' ? part.replace(/\s+/g, ' ').trim() : part;
}

function coerced(part: unknown): unknown {
  if (part === null) return '';
  if (part instanceof SourceNumber) return String(part.toJSON());
  if (typeof part === 'boolean') return part ? '1' : '0';
  return typeof part === 'number' || typeof part === 'bigint' ? String(part) : part;
}

function sorted(items: unknown[], { tieBreaker, isSourceValue }: CleaningContext): unknown[] {
  const groups = groupsInOrder(items, (item) => sortKey(isSourceValue ? withPlainObjects(item) : item));
  return groups.flatMap((tied) => (tieBreaker && tied.length > 1 ? groupsInOrder(tied, tieBreaker).flat() : tied));
}

function sortKey(item: unknown): string {
  try {
    return canonicalText(item);
  } catch (error) {
    // A Map, say, which the scheme may define. If it does not, the scheme refuses it by its full path.
    if (error instanceof InputError) return '';
    throw error;
  }
}

function groupsInOrder(items: unknown[], keyOf: (item: unknown) => string): unknown[][] {
  const groups = new Map<string, unknown[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.keys()].sort().map((key) => groups.get(key)!);
}
