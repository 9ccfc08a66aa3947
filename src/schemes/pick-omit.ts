import { InputError } from '../base/errors';
import { folded } from '../base/plain-text';
import { shellHint, withHint } from '../base/shell';
import { formatPointer, nothingAt, parsePointer } from '../json/pointer-text';
import { jsonForm } from './canonical-value';
import type { CleaningOptions } from './options';
import { childrenOf, withChildren } from './values';

/** The steps to a part that `pick` or `omit` names. */
type Route = (string | typeof EACH_RECORD)[];

const EACH_RECORD = Symbol('each record');
const EVERYTHING: Route[] = [[]];
const MOST_RECORDS_FOR_HINT = 100;

/** The picked parts less the omitted ones. Both are named by their places in the value as it was given. */
export function narrow(value: unknown, { pick, omit = [] }: CleaningOptions): unknown {
  return keep(value, pick ? routesOf(value, pick) : EVERYTHING, routesOf(value, omit));
}

/** A warning for each name that matches nothing in the value. */
export function unmatchedNames(value: unknown, cleaning: CleaningOptions): string[] {
  return (['pick', 'omit'] as const).flatMap((step) => {
    const unmatched = (cleaning[step] ?? []).filter((name) => namesNothing(value, name));
    return unmatched.map((name) =>
      withHint(`there is no ${JSON.stringify(name)} to ${step}`, likelyCause(value, name)),
    );
  });
}

/** Whether a warning is one of `unmatchedNames` about `omit`. */
export function isUnmatchedOmission(warning: string): boolean {
  return /^there is no "([^"\\]|\\.)*" to omit/.test(warning);
}

function namesNothing(value: unknown, name: string): boolean {
  return !leadsSomewhere(value, routeOf(value, name));
}

function likelyCause(value: unknown, name: string): string | undefined {
  const records = Array.isArray(value) ? value : [value];
  const keys = records
    .slice(0, MOST_RECORDS_FOR_HINT)
    .flatMap((record) => (childrenOf(record) ?? []).map(([key]) => String(key)));
  const inOtherCase = keys.find((key) => folded(key) === folded(name));
  if (inOtherCase !== undefined) return `did you mean ${JSON.stringify(inOtherCase)}?`;
  const hint = shellHint(name);
  if (hint || name.startsWith('/') || !/[./]/.test(name)) return hint;
  return `a key further in is named by a JSON Pointer, such as ${formatPointer(name.split(/[./]/))}`;
}

/** The part that a JSON Pointer names, as `toJSON` shows it if `usesToJson`. Throws an `InputError` if there is none. */
export function partAt(value: unknown, pointer: string, usesToJson: boolean): unknown {
  let part = value;
  let key = '';
  for (const step of parsePointer(pointer)) {
    const child = childrenOf(usesToJson ? jsonForm(part, key) : part)?.find(([name]) => String(name) === step);
    if (!child) throw new InputError(nothingAt(pointer));
    [key, part] = [step, child[1]];
  }
  return part;
}

function routesOf(value: unknown, names: readonly string[]): Route[] {
  return names.map((name) => routeOf(value, name));
}

function routeOf(value: unknown, name: string): Route {
  if (name.startsWith('/')) return parsePointer(name);
  return Array.isArray(value) ? [EACH_RECORD, name] : [name];
}

/** What is left of the routes that go through this step. */
function follow(routes: Route[], step: unknown): Route[] {
  return routes.filter(([first]) => first === EACH_RECORD || first === String(step)).map((route) => route.slice(1));
}

function leadsSomewhere(value: unknown, route: Route): boolean {
  if (route.length === 0) return true;
  const children = childrenOf(value) ?? [];
  return children.some(([step, child]) => follow([route], step).some((rest) => leadsSomewhere(child, rest)));
}

function endsHere(routes: Route[]): boolean {
  return routes.some((route) => route.length === 0);
}

function keep(value: unknown, picks: Route[], omissions: Route[]): unknown {
  const isWhole = endsHere(picks);
  const children = isWhole && omissions.length === 0 ? undefined : childrenOf(value);
  if (!children) return value;
  // A record with none of the keys stays, empty, so that the number of records still counts.
  const keepsEach = isWhole || picks.some(([first]) => first === EACH_RECORD);
  const kept = children.flatMap(([step, child]): [unknown, unknown][] => {
    const picked = isWhole ? EVERYTHING : follow(picks, step);
    const omitted = follow(omissions, step);
    const isKept = !endsHere(omitted) && (keepsEach || picked.some((route) => leadsSomewhere(child, route)));
    return isKept ? [[step, keep(child, picked, omitted)]] : [];
  });
  return withChildren(value, kept);
}
