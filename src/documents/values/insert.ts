// Where and how hashes go into JSON, so that it is still JSON.
import { tryParse } from '../../json/parse';
import { locate } from './locate';
import { type PostedText, readPosted } from './posted-text';

export interface InsertRequest {
  text: PostedText;
  hasLines: boolean;
  /** In the order of the text. Several hashes at one cursor go in as an array. */
  cursors: { offset: number; hashes: string[] }[];
}

export interface Insertion {
  offset: number;
  text: string;
}

const KEY = '"fingerprint": ';

/** Offsets are those of the text as it was given. Nothing if JSON has no room at one of the cursors. */
export function planInsertions({ text, hasLines, cursors }: InsertRequest): Insertion[] | undefined {
  let source = readPosted(text);
  const insertions: Insertion[] = [];
  // From the end, so that each is tried with the later ones in place, and none moves an earlier cursor.
  for (const { offset, hashes } of cursors.toReversed()) {
    const start = hasLines && offset > 0 ? source.lastIndexOf('\n', offset - 1) + 1 : 0;
    const lineEnd = hasLines ? source.indexOf('\n', offset) : -1;
    const found = insertionInto(source.slice(start, lineEnd < 0 ? undefined : lineEnd), offset - start, hashes);
    const insertion = found && { offset: start + found.offset, text: found.text };
    if (!insertion || insertion.offset > (insertions[0]?.offset ?? Infinity)) return undefined;
    insertions.unshift(insertion);
    source = inserted(source, insertion);
  }
  return insertions;
}

function insertionInto(json: string, offset: number, hashes: string[]): Insertion | undefined {
  const { tape } = tryParse(json);
  const isSound = (insertion: Insertion): boolean => {
    const after = tryParse(inserted(json, insertion)).tape;
    return after !== undefined && (!tape || after.flaws.length <= tape.flaws.length);
  };
  const bare = { offset, text: JSON.stringify(hashes.join(' ')).slice(1, -1) };
  // A letter that starts no value and no escape is sound only in a string or a comment.
  if (isSound({ offset, text: 'q' })) return bare;

  const value = JSON.stringify(hashes.length === 1 ? hashes[0] : hashes);
  const forms = [value, KEY + value].flatMap((member) => [member, `, ${member}`, `${member}, `]);
  const soundAt = (at: number): Insertion | undefined => forms.map((text) => ({ offset: at, text })).find(isSound);
  // Text that is half typed already cannot be spoilt.
  if (!tape) return soundAt(offset) ?? bare;
  return soundAt(offset) ?? soundAt(locate({ text: json, languageId: 'json', offset, by: 'cursor' })!.end);
}

function inserted(source: string, { offset, text }: Insertion): string {
  return source.slice(0, offset) + text + source.slice(offset);
}
