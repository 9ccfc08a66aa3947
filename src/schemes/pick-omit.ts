import { parsePointer } from '../json/pointer-text';
import type { CleaningOptions } from './options';
import { childrenOf, withChildren } from './values';

/** The steps to a part that `pick` or `omit` names. */
type Route = (string | typeof EACH_RECORD)[];

const EACH_RECORD = Symbol('each record');
const EVERYTHING: Route[] = [[]];

/** The picked parts less the omitted ones. Both are named by their places in the value as it was given. */
export function narrow(value: unknown, { pick, omit = [] }: CleaningOptions): unknown {
  return keep(value, pick ? routesOf(value, pick) : EVERYTHING, routesOf(value, omit));
}

export function namesNothing(value: unknown, name: string): boolean {
  return !leadsSomewhere(value, routeOf(value, name));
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
