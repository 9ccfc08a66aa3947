import { InputError } from '../base/errors';
import { BOOLEAN, type OptionCheck, STRING, STRINGS, checkValue, isStrings, listOf, orNull } from '../base/options';
import { compareText } from '../json/canonical';
import { parsePointer } from '../json/pointer-text';

/** What a signature forgives. A source keeps the rules it was registered with, and checks always use those. */
export interface Rules {
  /** The decimals that ordinates are rounded to. */
  precision: number | 'exact';
  /** Copies written with this many decimals also match. */
  alsoAt: number[];
  /** The only fields that count, or `null` for all. */
  pick: string[] | null;
  omit: string[];
  /** JSON Pointers to values inside fields that do not count, with `*` for every item. Give them in `omit`. */
  omitAt?: string[];
  /** The field that identifies a feature even when all else about it has changed. Commas join several. */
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
  omitAt: { expected: 'a list of JSON Pointers', accepts: (value) => value === undefined || isStrings(value) },
  idField: orNull({ ...STRING, expected: 'a field name' }),
  ignoreZ: BOOLEAN,
  ignoreDirection: BOOLEAN,
  coerce: BOOLEAN,
  trim: BOOLEAN,
};

/** Throws an `InputError` unless every rule is there and makes sense. One that we do not know could be any. */
export function assertRules(rules: Partial<Record<keyof Rules, unknown>>): asserts rules is Rules {
  const unknown = Object.keys(rules).find((name) => !Object.hasOwn(CHECKS, name));
  if (unknown !== undefined) throw new InputError(`there is no rule named ${JSON.stringify(unknown)} in this release`);
  for (const [name, check] of Object.entries(CHECKS)) checkValue(rules[name as keyof Rules], check, `the rule ${name}`);
}

/** Fills in the rules not given, and spells lists one way so that equal rules are equal text. */
export function completeRules(given: Partial<Rules> = {}, defaults: Rules = DEFAULT_RULES): Rules {
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined);

  const rules = { ...defaults, ...Object.fromEntries(chosen) };
  assertRules(rules);
  return {
    ...rules,
    alsoAt: [...new Set(rules.alsoAt)].sort((a, b) => a - b),
    pick: rules.pick && sortedNames(rules.pick),
    omit: sortedNames(rules.omit),
    ...(rules.omitAt && { omitAt: sortedNames(rules.omitAt) }),
    idField: rules.idField?.normalize() ?? null,
  };
}

/** Rules as a user gives them, where `omit` may hold JSON Pointers and `idField` may be a list. */
export function readRules(given: Partial<Rules> = {}, defaults?: Rules): Rules {
  const { omit, idField } = given;
  const pointers = isStrings(omit) ? omit.filter((name) => name.startsWith('/')) : [];
  const omitted = pointers.length > 0 && {
    omit: omit?.filter((name) => !pointers.includes(name)),
    omitAt: [...(given.omitAt ?? []), ...pointers],
  };
  return completeRules({ ...given, ...omitted, idField: isStrings(idField) ? idField.join() : idField }, defaults);
}

/** The fields that make an id. A name with a comma in it is one field, if there is such a field. */
export function idFieldsOf({ idField }: Partial<Rules>, names: readonly string[] = []): string[] {
  if (idField === null || idField === undefined) return [];
  return !idField.includes(',') || names.includes(idField) ? [idField] : idField.split(',').map((name) => name.trim());
}

export function sortedNames(names: Iterable<string>): string[] {
  return [...new Set(Array.from(names, (name) => name.normalize()))].sort(compareText);
}

/** Tells the fields that count from those that are ignored. */
export function fieldFilter({ pick, omit, omitAt = [] }: Rules): (name: string) => boolean {
  const picked = pick && new Set(sortedNames(pick));
  const wholeFields = omitAt.map(parsePointer).flatMap((steps) => (steps.length === 1 ? steps : []));
  const omitted = new Set(sortedNames([...omit, ...omitAt, ...wholeFields]));
  return (name) => (picked?.has(name) ?? true) && !omitted.has(name);
}

/** The rules that are not the defaults, in words. */
export function describeRules(rules: Rules): string[] {
  const { precision, alsoAt, pick, idField } = rules;
  const omit = [...rules.omit, ...(rules.omitAt ?? [])];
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
export function namedFields(given: Partial<Rules> = {}): string[] {
  const { pick, idField } = readRules(given);
  return [...(pick ?? []), ...(idField ? [idField, ...idFieldsOf({ idField })] : [])];
}

/** Such as "precision: exact → 7", for each rule that differs. */
export function describeRuleChanges(before: Rules, after: Rules): string[] {
  const shown = (value: unknown): string => (value === null || value === undefined ? 'none' : String(value) || 'none');
  const text = (rules: Rules, name: keyof Rules): string =>
    name === 'pick' && !rules.pick ? 'all' : shown(rules[name]);
  return (Object.keys(CHECKS) as (keyof Rules)[])
    .filter((name) => text(before, name) !== text(after, name))
    .map((name) => `${name}: ${text(before, name)} → ${text(after, name)}`);
}
