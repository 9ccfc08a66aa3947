import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { shorten } from '../../base/plain-text';
import type { ExcerptHash } from '../../documents/values/excerpt';
import { describeRecipe, isDefaultRecipe } from '../../schemes/recipe';
import { describeError, isCancellation } from '../messages';
import type { Services } from '../services';
import { asMarkdown, linkRow } from '../text/inert';
import { type Picked, hashPicked, pickValue, recipeFor } from './picked';
import { remarksOn } from './remarks';

const LONGEST_LINE = 200;
const LONGEST_POINTER = 70;
const LONGEST_HASH = 64;

export async function hoverOverValue(
  services: Services,
  document: vscode.TextDocument,
  position: vscode.Position,
  token: vscode.CancellationToken,
): Promise<vscode.Hover | undefined> {
  if (!vscode.workspace.getConfiguration('fingerprint', document).get('hover')) return undefined;
  const abort = new AbortController();
  const subscription = token.onCancellationRequested(() => abort.abort());
  try {
    const picked = await pickValue(services, document, position, 'pointer', abort.signal);
    const contents = picked && (await describeValue(services, picked, abort.signal));
    return contents && document.version === picked.version ? new vscode.Hover(contents) : undefined;
  } catch (error) {
    // Half-typed text has no value to show, and the editor marks its mistakes already.
    if (error instanceof InputError || isCancellation(error)) return undefined;
    throw error;
  } finally {
    subscription.dispose();
  }
}

async function describeValue(
  services: Services,
  picked: Picked,
  signal: AbortSignal,
): Promise<vscode.MarkdownString[]> {
  const place = `**${asMarkdown(describePointer(picked))}**`;
  const paragraph = (title: string, lines: string[]): vscode.MarkdownString =>
    new vscode.MarkdownString([title, ...lines.map((line) => asMarkdown(shorten(line, LONGEST_LINE)))].join('  \n'));
  try {
    const hashed = await hashPicked(services, picked, recipeFor(picked.document), { signal });
    const recipe = isDefaultRecipe(hashed.recipe)
      ? ''
      : ` · ${asMarkdown(shorten(describeRecipe(hashed.recipe), LONGEST_LINE))}`;
    return [paragraph(place + recipe, await remarksOn(services, picked, hashed)), hashRow(hashed)];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [paragraph(`${place} has no fingerprint`, [describeError(error)])];
  }
}

/** A long pointer keeps its end, which names the value. */
function describePointer({ pointer, document }: Picked): string {
  if (!pointer) return document.languageId === 'jsonl' ? 'This line' : 'Top value';
  return pointer.length <= LONGEST_POINTER ? pointer : `…${pointer.slice(-LONGEST_POINTER).toWellFormed()}`;
}

function hashRow({ hash, recipe }: ExcerptHash): vscode.MarkdownString {
  const shown = shorten(hash, LONGEST_HASH);
  // Raw bytes may include a backtick, which would end the code span.
  const before = recipe.encoding === 'binary' ? `${asMarkdown(shown)} ` : `\`${shown}\` `;
  return linkRow([
    { before, title: 'Copy', tooltip: 'Copy the fingerprint', command: 'fingerprint.copy', argument: hash },
  ]);
}
