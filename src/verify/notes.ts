import { isSameCrs } from '../formats/crs';
import type { FeatureSource } from '../registry/source';
import type { Note } from './status';
import type { Verdict } from './verdict';

export type { Note };

/** What a verdict alone cannot tell. */
export interface FileContext {
  crs: string;
  sources: FeatureSource[];
}

export function notesOf(verdict: Verdict, duplicateOf: number | undefined, { crs, sources }: FileContext): Note[] {
  const notes: Note[] = [];
  if (verdict.status !== 'match') return notes;
  const forgiven = verdict.detail?.forgiven;
  if (forgiven?.extra.length) notes.push({ kind: 'extra-fields', fields: forgiven.extra });
  if (forgiven?.renamed.length) {
    notes.push({ kind: 'renamed-fields', fields: forgiven.renamed.map(([from, to]) => ({ from, to })) });
  }
  if (verdict.isRounded) notes.push({ kind: 'rounded' });
  if (duplicateOf !== undefined) notes.push({ kind: 'duplicate', of: duplicateOf });
  const source = sources[verdict.source].crs;
  if (crs !== source && !isSameCrs(crs, source)) notes.push({ kind: 'crs', file: crs, source });
  return notes;
}

export function describeNote(note: Note): string {
  switch (note.kind) {
    case 'extra-fields':
      return `extra fields: ${note.fields.join(', ')}`;
    case 'renamed-fields':
      return `renamed fields: ${note.fields.map(({ from, to }) => `${from} for ${to}`).join(', ')}`;
    case 'rounded':
      return 'rounded coordinates';
    case 'duplicate':
      return 'a duplicate of an earlier feature';
    case 'crs':
      return `labelled ${note.file}, where the source is ${note.source}`;
  }
}
