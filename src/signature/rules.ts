import { InputError } from '../base/errors';
import { BOOLEAN, type OptionCheck, STRING, STRINGS, checkValue, listOf, orNull } from '../base/options';
import { compareText } from '../json/canonical';

/** What a signature forgives. A source keeps the rules it was registered with, and checks always use those. */
export interface Rules {
  /** The decimals that ordinates are rounded to. */
  precision: number | 'exact';
  /** Copies written with this many decimals also match. */
  alsoAt: number[];
  /** The only fields that count, or `null` for all. */
  pick: string[] | null;
  omit: string[];
  /** The field that identifies a feature even when all else about it has changed. */
  idField: string | null;
  ignoreZ: boolean;
  ignoreDirection: boolean;
  /** Numbers and booleans count as their text. */
  coerce: boolean;
  /** Differences in white space do not count. */
  trim: boolean;
}

export const MAX_PRECISION = 15;

export const DEFAULT_RULES: Readonly<Rules> = {
  precision: 7,
  alsoAt: [6, 8, 9],
  pick: null,
  omit: [],
  idField: null,
  ignoreZ: false,
  ignoreDirection: false,
  coerce: false,
  trim: false,
};

const DECIMALS = `a whole number from 0 to ${MAX_PRECISION}`;
const isDecimals = (value: unknown): boolean =>
  typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= MAX_PRECISION;

const NAMES = { ...STRINGS, expected: 'a list of field names' };

const CHECKS: Record<keyof Rules, OptionCheck> = {
  precision: { expected: `${DECIMALS}, or "exact"`, accepts: (value) => value === 'exact' || isDecimals(value) },
  alsoAt: listOf({ expected: DECIMALS, accepts: isDecimals }),
  pick: orNull(NAMES),
  omit: NAMES,
  idField: orNull({ ...STRING, expected: 'a field name' }),
  ignoreZ: BOOLEAN,
  ignoreDirection: BOOLEAN,
  coerce: BOOLEAN,
  trim: BOOLEAN,
};

/** Throws an `InputError` unless every rule is there and makes sense. */
export function assertRules(rules: Partial<Record<keyof Rules, unknown>>): asserts rules is Rules {
  for (const [name, check] of Object.entries(CHECKS)) checkValue(rules[name as keyof Rules], check, `the rule ${name}`);
}

/** Fills in the rules not given, and spells lists one way so that equal rules are equal text. */
export function completeRules(given: Partial<Rules> = {}, defaults: Rules = DEFAULT_RULES): Rules {
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined);
  const unknown = chosen.find(([name]) => !Object.hasOwn(CHECKS, name));
  if (unknown) throw new InputError(`there is no rule named ${JSON.stringify(unknown[0])}`);
  const rules = { ...defaults, ...Object.fromEntries(chosen) };
  assertRules(rules);
  return {
    ...rules,
    alsoAt: [...new Set(rules.alsoAt)].sort((a, b) => a - b),
    pick: rules.pick && sortedNames(rules.pick),
    omit: sortedNames(rules.omit),
    idField: rules.idField?.normalize() ?? null,
  };
}

export function sortedNames(names: Iterable<string>): string[] {
  return [...new Set(Array.from(names, (name) => name.normalize()))].sort(compareText);
}

/** Tells the fields that count from those that are ignored. */
export function fieldFilter({ pick, omit }: Rules): (name: string) => boolean {
  const picked = pick && new Set(sortedNames(pick));
  const omitted = new Set(sortedNames(omit));
  return (name) => (picked?.has(name) ?? true) && !omitted.has(name);
}

/** The rules that are not the defaults, in words. */
export function describeRules(rules: Rules): string[] {
  const { precision, alsoAt, pick, omit, idField } = rules;
  const isRounded = precision !== 'exact';
  const hasOtherAlternates = isRounded && String(alsoAt) !== String(DEFAULT_RULES.alsoAt);
  return [
    precision !== DEFAULT_RULES.precision && (isRounded ? `${precision} decimals` : 'exact coordinates'),
    hasOtherAlternates && (alsoAt.length > 0 ? `also at ${alsoAt.join(', ')} decimals` : 'no other decimals'),
    pick !== null && `only ${pick.join(', ') || 'geometry'}`,
    omit.length > 0 && `without ${omit.join(', ')}`,
    idField !== null && `id field ${idField}`,
    rules.ignoreZ && 'elevation ignored',
    rules.ignoreDirection && 'direction ignored',
    rules.coerce && 'types coerced',
    rules.trim && 'white space trimmed',
  ].filter((phrase) => phrase !== false);
}

/** The fields that the rules ask for by name. */
export function namedFields({ pick, idField }: Partial<Rules> = {}): string[] {
  return [...(pick ?? []), ...(idField ? [idField] : [])];
}
