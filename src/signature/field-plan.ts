import { Literal } from '../json/bytes';
import { compareText } from '../json/canonical';
import type { FieldType } from './field-types';
import { type Rules, fieldFilter } from './rules';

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
  own: number | undefined;
  /** Members whose names are this one recased, or cut as in a Shapefile. */
  renamed: number[];
}

/** How to read features with one list of names. */
export interface FieldPlan {
  /** In canonical order. */
  places: FieldPlace[];
  idPlace: FieldPlace | undefined;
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

  return (names) => {
    const places = new Map<string, FieldPlace>();
    const extras: number[] = [];
    names.forEach((written, member) => {
      const isOwn = known?.has(written) ?? true;
      const name = isOwn ? written : meanings.get(written.toLowerCase());
      if (typeof name !== 'string') return extras.push(member);
      const place = places.get(name) ?? {
        name,
        label: new Literal(`${JSON.stringify(name)}:`),
        isHashed: isHashed(name),
        type: types && Object.hasOwn(types, name) ? types[name] : 'text',
        own: undefined,
        renamed: [],
      };
      places.set(name, place);
      if (isOwn) place.own = member;
      else place.renamed.push(member);
    });
    const idPlace = rules.idField === null ? undefined : places.get(rules.idField);
    return { places: [...places.values()].sort((a, b) => compareText(a.name, b.name)), idPlace, extras };
  };
}

/** From what an export may make of a name, in lower case, to that name; or to `null` where two would fit. */
function exportedNames(names: Iterable<string>): Map<string, string | null> {
  const meanings = new Map<string, string | null>();
  for (const name of names) {
    const cut = [...name].slice(0, SHAPEFILE_NAME_LENGTH).join('');
    for (const exported of new Set([name.toLowerCase(), cut.toLowerCase()])) {
      meanings.set(exported, meanings.has(exported) ? null : name);
    }
  }
  return meanings;
}
