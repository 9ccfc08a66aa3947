// What the commands and the hover act on: the selections, or the value at a position.
import * as vscode from 'vscode';
import { InputError, type Place } from '../../base/errors';
import { inSlices } from '../../base/pacing';
import { JsonAnalysis } from '../../documents/json-analysis';
import type { Excerpt, ExcerptHash } from '../../documents/values/excerpt';
import type { Pointing } from '../../documents/values/locate';
import { LONGEST_UNASKED, valueNear } from '../../documents/values/nearby';
import { type PostedText, partOf, postText } from '../../documents/values/posted-text';
import type { Watch } from '../../documents/values/value-threads';
import { type Path, formatPointer } from '../../json/pointer-text';
import { hasLiterals } from '../../schemes/literal/syntax';
import type { Recipe } from '../../schemes/recipe';
import { recipeFromSettings } from '../../schemes/settings';
import { JSON_LANGUAGES } from '../checks/tabs';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { rangeOf, textOf } from '../text/document-text';

/** A part of a document, with a copy of its text that outlasts edits. */
export interface Picked {
  document: vscode.TextDocument;
  version: number;
  range: vscode.Range;
  excerpt: Excerpt;
  /** Its JSON Pointer, where known. It starts with `…` if only the way from its feature is. */
  pointer?: string;
}

/** The part of a document that has to be read to find a value. */
interface Scope {
  start: number;
  end: number;
  path: Path | undefined;
}

// Up to this length, reading the whole document for the sake of a full path goes unnoticed.
const SHORT_DOCUMENT = 64 * 1024;
const STARTS_LIKE_JSON = /^\s*(\[\s*)*(\{\s*["}]|(?<=\[\s*)(["\]]|-?[\d.]+\s*,))/;
const START_LENGTH = 200;

/** Each selection of the active editor, from the top. An empty one stands for the value at its cursor. */
export async function pickSelections(services: Services): Promise<Picked[]> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) throw new InputError('open a file and select a value first');
  const { document } = editor;
  const { version } = document;
  const selections = editor.selections.toSorted((a, b) => a.start.compareTo(b.start));
  return withProgress('Reading the selection', async ({ signal }) => {
    const all: Picked[] = [];
    for (const selection of selections) {
      if (selection.isEmpty && !holdsValues(document)) throw new InputError('select the text or the value first');
      const picked = selection.isEmpty
        ? await pickValue(services, document, selection.active, 'cursor', signal)
        : await pickRange(document, selection, signal);
      assertUnchanged({ document, version });
      if (!picked) throw new InputError('there is no value at the cursor; select the text instead');
      all.push(picked);
    }
    return all;
  });
}

/** Whether a cursor in it can stand for a value. JSON that has just been pasted into a new file is still plain text. */
function holdsValues(document: vscode.TextDocument): boolean {
  const { languageId } = document;
  if (JSON_LANGUAGES.includes(languageId) || hasLiterals(languageId)) return true;
  return languageId === 'plaintext' && STARTS_LIKE_JSON.test(textOf(document).slice(0, START_LENGTH));
}

/** Like `pickValue`, but it never reads a long text whole, and says if the value may be `huge`. */
export async function pickHovered(
  services: Services,
  document: vscode.TextDocument,
  position: vscode.Position,
  signal: AbortSignal,
): Promise<Picked | 'huge' | undefined> {
  const { version } = document;
  const scope = await scopeOf(services, document, position, 'pointer');
  if (!scope) return undefined;
  if (scope.end - scope.start <= LONGEST_UNASKED) return pickValue(services, document, position, 'pointer', signal);
  const from = Math.max(scope.start, document.offsetAt(position.with({ character: 0 })));
  const near = await inSlices(valueNear(textOf(document), from, document.offsetAt(position)), signal);
  assertUnchanged({ document, version });
  return near && near !== 'huge' ? pickRange(document, rangeOf(document, near.start, near.end), signal) : near;
}

/** Throws an `InputError` if the text around the position cannot be read. */
export async function pickValue(
  services: Services,
  document: vscode.TextDocument,
  position: vscode.Position,
  by: Pointing,
  signal: AbortSignal,
): Promise<Picked | undefined> {
  const { version, languageId } = document;
  const scope = await scopeOf(services, document, position, by);
  if (!scope) return undefined;
  const text = await copyOf(document, scope.start, scope.end, signal);
  const offset = document.offsetAt(position) - scope.start;
  const located = await services.threads
    .locate({ text, languageId, offset, by }, { signal })
    .catch((error: unknown) => Promise.reject(fromLine(document.positionAt(scope.start).line, error)));
  assertUnchanged({ document, version });
  if (!located) return undefined;
  const range = rangeOf(document, scope.start + located.start, scope.start + located.end);
  const pointer = located.path && `${scope.path ? formatPointer(scope.path) : '…'}${formatPointer(located.path)}`;
  return { ...(await pickRange(document, range, signal)), pointer };
}

/** What it throws has the document's line numbers. */
export function hashPicked({ threads }: Services, picked: Picked, recipe: Recipe, watch: Watch): Promise<ExcerptHash> {
  return threads
    .hash({ excerpt: picked.excerpt, recipe }, watch)
    .catch((error: unknown) => Promise.reject(fromLine(picked.range.start.line, error)));
}

/** An error about an excerpt that starts on a line, counted from 0, as one about the whole document. */
export function fromLine(first: number, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const place: Place = error.place.line === undefined ? {} : { line: first + error.place.line };
  return new InputError(error.reason, place);
}

export function assertUnchanged({ document, version }: Pick<Picked, 'document' | 'version'>): void {
  if (document.isClosed || document.version !== version) {
    throw new InputError('the document has changed meanwhile; run the command again');
  }
}

async function pickRange(document: vscode.TextDocument, range: vscode.Range, signal: AbortSignal): Promise<Picked> {
  const { version, languageId } = document;
  const text = await copyOf(document, document.offsetAt(range.start), document.offsetAt(range.end), signal);
  return { document, version, range, excerpt: { text, languageId } };
}

export async function copyOf(
  document: vscode.TextDocument,
  start: number,
  end: number,
  signal: AbortSignal,
): Promise<PostedText> {
  const { version } = document;
  const text = await postText(partOf(textOf(document), start, end), signal);
  assertUnchanged({ document, version });
  return text;
}

/** Nothing where it is plain without reading that the pointer is on no value. */
async function scopeOf(
  { checks }: Services,
  document: vscode.TextDocument,
  position: vscode.Position,
  by: Pointing,
): Promise<Scope | undefined> {
  if (by === 'pointer' && position.character < document.lineAt(position).firstNonWhitespaceCharacterIndex) {
    return undefined;
  }
  const { length } = textOf(document);
  const offset = document.offsetAt(position);
  const settled = await checks.ofDocument(document)?.settled();
  const analysis = settled instanceof JsonAnalysis ? settled : undefined;
  const index = analysis?.indexAt(offset) ?? (by === 'cursor' ? analysis?.indexAt(offset - 1) : undefined);
  if (analysis && index !== undefined) {
    const path = analysis.pathOf(index);
    if (path || length > SHORT_DOCUMENT) {
      return { start: analysis.table.start(index), end: analysis.table.end(index), path };
    }
  }
  if (by === 'pointer' && analysis && isBetweenFeatures(analysis, offset)) return undefined;
  if (document.languageId !== 'jsonl') return { start: 0, end: length, path: [] };
  const { start, end } = document.lineAt(position.line).range;
  return { start: document.offsetAt(start), end: document.offsetAt(end), path: [] };
}

function isBetweenFeatures(analysis: JsonAnalysis, offset: number): boolean {
  const next = analysis.table.firstEndingAfter(offset);
  // Features have paths only when they are all in one list.
  return (
    next > 0 && next < analysis.total && analysis.pathOf(next) !== undefined && offset < analysis.table.start(next)
  );
}

/** The user's recipe for a document. Throws an `InputError` if a setting is wrong. */
export function recipeFor(document: vscode.TextDocument | undefined): Recipe {
  const settings = vscode.workspace.getConfiguration('fingerprint', document);
  // The editor gives objects as proxies, which cannot be posted to a thread.
  return recipeFromSettings((name) => JSON.parse(JSON.stringify(settings.get(name) ?? null)) as unknown);
}
