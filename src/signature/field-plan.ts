import { Literal } from '../json/bytes';
import { compareText } from '../json/canonical';
import { parsePointer } from '../json/pointer-text';
import type { FieldType } from './field-types';
import { type Rules, fieldFilter, idFieldsOf } from './rules';
import { type Omission, omissionsWithin } from './value-writer';

/** The property names that a source knows. */
export interface Schema {
  /** Those in the properties hash. */
  fields: string[];
  ignored: string[];
  /** The type of each field that is not text. */
  types: Record<string, FieldType>;
}

/** One of a source's names, and the members of a feature that may hold its value, by their index in its list of names. */
export interface FieldPlace {
  name: string;
  /** The name as canonical text, with its colon. */
  label: Literal;
  isHashed: boolean;
  type: FieldType;
  omissions: Omission[];
  own: number | undefined;
  /** Members whose names are this one recased, or cut as in a Shapefile. */
  renamed: number[];
}

/** How to read features with one list of names. */
export interface FieldPlan {
  /** The features' own names. The last may be that of the field which their `id` member stands for. */
  names: string[];
  /** In canonical order. */
  places: FieldPlace[];
  /** One for each id field. */
  idPlaces: FieldPlace[];
  /** Members that are no field of the source. */
  extras: number[];
}

const SHAPEFILE_NAME_LENGTH = 10;

/** Plans against a source's schema. With none, as when registering, every name stands for itself. */
export function fieldPlanner(rules: Rules, schema?: Schema, types?: Schema['types']): (names: string[]) => FieldPlan {
  const known = schema && new Set([...schema.fields, ...schema.ignored]);
  const fields = schema && new Set(schema.fields);
  const isHashed = fields ? (name: string): boolean => fields.has(name) : fieldFilter(rules);
  const meanings = exportedNames(known ?? []);

  const omissions = (rules.omitAt ?? []).map((pointer) => ({ pointer, steps: parsePointer(pointer) }));
  const placeOf = (name: string): FieldPlace => ({
    name,
    label: new Literal(`${JSON.stringify(name)}:`),
    isHashed: isHashed(name),
    type: types && Object.hasOwn(types, name) ? types[name] : 'text',
    omissions: omissionsWithin(omissions, name),
    own: undefined,
    renamed: [],
  });

  return (names) => {
    const places = new Map<string, FieldPlace>();
    const extras: number[] = [];
    names.forEach((written, member) => {
      const isOwn = known?.has(written) ?? true;
      const name = isOwn ? written : meanings.get(written.toLowerCase());
      if (typeof name !== 'string') return extras.push(member);
      const place = places.get(name) ?? placeOf(name);
      places.set(name, place);
      if (isOwn) place.own = member;
      else place.renamed.push(member);
    });
    // An export makes a column of the `id` members that a source's ids came from, and the source has no such field.
    const asExtra = (name: string): number[] => extras.filter((member) => names[member].toLowerCase() === name);
    const idPlaces = idFieldsOf(rules, known ? [...known] : names).map(
      (name) => places.get(name) ?? { ...placeOf(name), renamed: asExtra(name) },
    );
    return { names, places: [...places.values()].sort((a, b) => compareText(a.name, b.name)), idPlaces, extras };
  };
}

/** The fields of a source that a feature's `id` member may stand for, the likeliest first. */
export function idMemberFields(rules: Rules, { fields }: Schema): string[] {
  const named = fields.filter((name) => name.toLowerCase() === 'id');
  return [...new Set([...named, ...fields.filter((name) => name === rules.idField)])];
}

/** From what an export may make of a name, in lower case, to that name; or to `null` where two would fit. */
export function exportedNames(names: Iterable<string>): Map<string, string | null> {
  const meanings = new Map<string, string | null>();
  for (const name of names) {
    const cut = [...name].slice(0, SHAPEFILE_NAME_LENGTH).join('');
    for (const exported of new Set([name.toLowerCase(), cut.toLowerCase()])) {
      meanings.set(exported, meanings.has(exported) ? null : name);
    }
  }
  return meanings;
}

const CELL_TYPES = ['any', 'text', 'boolean'] as const;
const MOST_MIXED_FIELDS = 3;

/** In a field of mixed types the cell `1` may be a number, a text or `true`, so there is a reading for each. */
export function withEachCellType(plan: FieldPlan): FieldPlan[] {
  const mixed = plan.places.filter(({ type, isHashed }) => type === 'any' && isHashed);
  // Past a few such fields, they are all read alike.
  const groups = mixed.length > MOST_MIXED_FIELDS ? [mixed] : mixed.map((place) => [place]);
  let plans = [plan];
  for (const group of groups) {
    plans = plans.flatMap((each) =>
      CELL_TYPES.map((type) => {
        const retyped = (place: FieldPlace): FieldPlace => (group.includes(place) ? { ...place, type } : place);
        return { ...each, places: each.places.map(retyped), idPlaces: each.idPlaces.map(retyped) };
      }),
    );
  }
  return plans;
}
