import { folded } from '../../base/plain-text';
import type { Properties } from '../lines';
import type { OpenOptions } from '../options';

/** A row of two cells, neither of which holds a table. */
const CELL = String.raw`<t[dh]\b[^<>]*>((?:[^<]|<(?!/?t(?:[dhr]|able)\b)[^<>]*>)*)</t[dh]>\s*`;
const ROW = new RegExp(String.raw`<tr\b[^<>]*>\s*${CELL}${CELL}</tr>`, 'gi');
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' }));
/** A longer description is prose, and too long for the patterns here. */
const LONGEST_TABLE = 100_000;

export interface DescribedFields {
  fields: Properties;
  /** Whether the description says nothing else, beyond a heading that repeats a value. */
  isWhole: boolean;
}

/**
 * The fields in a description's table, which is where ArcGIS and others put a feature's attributes. Only where a source
 * has such fields, and no description to compare the text with.
 */
export function describedFields(html: string, name: string, options: OpenOptions): DescribedFields | undefined {
  if (html.length > LONGEST_TABLE || !options.expectedFields?.length) return undefined;
  const fields: [string, string][] = [];
  const rest = html.replace(ROW, (_, label: string, value: string) => {
    fields.push([plainText(label).replace(/:$/, ''), plainText(value).replace(/^<Null>$/, '')]);
    return '';
  });
  const labels = fields.map(([label]) => folded(label));
  const fits = (known: string[]): boolean =>
    known.some((field) => labels.includes(field)) && (!known.includes('description') || labels.includes('description'));
  const schemas = options.knownSources?.map((source) => source.fields) ?? [options.expectedFields];
  if (new Set(labels).size < labels.length || !schemas.some((known) => fits(known.map(folded)))) return undefined;
  const heading = plainText(rest.replace(/<(script|style|head)\b.*?(<\/\1>|$)/gis, ''));
  return { fields, isWhole: ['', name, 'Attributes', ...fields.map(([, value]) => value)].includes(heading) };
}

function plainText(html: string): string {
  const text = html.replace(/<br\b[^<>]*>/gi, '\n').replace(/<[^<>]*>/g, '');
  return text.trim().replace(/&(#x[\da-f]{1,5}|#\d{1,6}|\w+);/gi, (entity, name: string) => {
    return name.startsWith('#') ? String.fromCodePoint(Number(`0${name.slice(1)}`)) : (ENTITIES.get(name) ?? entity);
  });
}
