import { canonicalBytes } from '../../json/canonical';
import { parse } from '../../json/parse';
import { readCell } from '../../signature/field-types';
import type { Field, Fields } from '../originals/fields';
import type { FieldDifference, NearMiss } from './difference';

export function fieldDifferences(before: Fields, after: Fields): FieldDifference[] {
  const differences: FieldDifference[] = [];
  for (const field of new Set([...before.keys(), ...after.keys()])) {
    const [old, now] = [before.get(field), after.get(field)];
    if (old?.hashed === now?.hashed) continue;
    const nearMiss = nearMissOf(old?.hashed ?? '""', now?.hashed ?? '""');
    differences.push({ kind: 'field', field, old: shown(old), new: shown(now), ...(nearMiss && { nearMiss }) });
  }
  return differences;
}

/** An object or a list may be written over many lines, and with comments. */
function shown(field: Field | undefined): string | null {
  if (!field) return null;
  return /^[[{]/.test(field.written) ? canonicalBytes(parse(field.written)).toString() : field.written;
}

function nearMissOf(old: string, now: string): NearMiss | undefined {
  const [oldText, newText] = [textIn(old), textIn(now)];
  if (oldText === undefined) return newText !== undefined && spells(newText, old) ? 'stored-as-text' : undefined;
  if (newText === undefined) return spells(oldText, now) ? 'no-longer-text' : undefined;
  const [oldWords, newWords] = [oldText, newText].map((text) => text.replace(/\s+/g, ' ').trim());
  if (oldWords === newWords) return 'white-space';
  if (folded(oldText) === folded(newText)) return 'letter-case';
  return folded(oldWords) === folded(newWords) ? 'white-space-and-case' : undefined;
}

function textIn(json: string): string | undefined {
  return json.startsWith('"') ? (JSON.parse(json) as string) : undefined;
}

function spells(text: string, json: string): boolean {
  const value = readCell(text, json === 'true' || json === 'false' ? 'boolean' : 'any');
  return value !== undefined && canonicalBytes(value).toString() === json;
}

/** By way of capitals, so that "ß" and "SS" agree. */
function folded(text: string): string {
  return text.toUpperCase().toLowerCase();
}
