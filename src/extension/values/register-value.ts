import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { plural, shorten } from '../../base/plain-text';
import { registerValues } from '../../project/register';
import type { ValueEntry } from '../../registry/source';
import { DEFAULT_RECIPE } from '../../schemes/recipe';
import { inform } from '../messages';
import { withProgress } from '../progress';
import { confirmReplacing, consentsToUnsigning, pickDestination } from '../register/pick-destination';
import type { Services } from '../services';
import { type Picked, assertUnchanged, hashPicked, pickSelections, pickValue } from './picked';

const LONGEST_LABEL = 120;

export async function registerValue(services: Services): Promise<void> {
  await registerPickedValues(services, await pickSelections(services));
}

export async function registerPickedValues(services: Services, all: Picked[]): Promise<void> {
  const registry = await services.registries.writable(all[0].document.uri);
  const entries: ValueEntry[] = [];
  await withProgress('Hashing', async ({ signal }) => {
    for (const picked of all) entries.push(await entryOf(services, picked, signal));
  });
  const what = all.length === 1 ? entries[0][1] : plural(all.length, 'value');
  const question = { title: `Register ${what}`, kind: 'values', suggestedName: 'values', preferred: 'add' } as const;
  const destination = await pickDestination(registry, question);
  if (destination.ifExists === 'replace') await confirmReplacing(destination.seen);
  await registerValues(entries, { ...destination, dropSignature: await consentsToUnsigning(destination.seen) });
  await registry.reload();
  void inform(`Registered ${what} in "${destination.source}".`);
}

/** Whether each holds a whole feature or more, and cuts through none. */
export function areFeatures({ checks }: Services, all: Picked[]): boolean {
  return all.every(({ document, range }) => {
    const table = checks.ofDocument(document)?.analysis?.table;
    if (!table) return false;
    const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
    const [first, after] = [table.firstEndingAfter(start), table.firstEndingAfter(end)];
    return first < after && table.start(first) >= start && (after === table.count || table.start(after) >= end);
  });
}

/** The selection may have moved since the features were hashed, so it is put back on them first. */
export async function registerPickedFeatures(all: Picked[]): Promise<void> {
  assertUnchanged(all[0]);
  const shown = vscode.window.visibleTextEditors.find(({ document }) => document === all[0].document);
  const editor = await vscode.window.showTextDocument(all[0].document, shown?.viewColumn);
  editor.selections = all.map(({ range }) => new vscode.Selection(range.start, range.end));
  await vscode.commands.executeCommand('fingerprint.registerSelection');
}

async function entryOf(services: Services, picked: Picked, signal: AbortSignal): Promise<ValueEntry> {
  const { fingerprint, unreadable } = await hashPicked(services, picked, DEFAULT_RECIPE, { signal });
  const line = picked.range.start.line + 1;
  if (fingerprint === undefined) {
    const why = unreadable ? `: ${unreadable.reason}` : '';
    throw new InputError(`only a JSON value can be registered, and the selection is not one${why}`, { line });
  }
  const pointer = picked.pointer ?? (await pointerOfSelection(services, picked, signal));
  const file = vscode.workspace.asRelativePath(picked.document.uri, false);
  const place = pointer === undefined ? `:${line}` : pointer && `#${pointer}`;
  return [fingerprint, shorten(file + place, LONGEST_LABEL)];
}

/** A selection has a pointer if it is one value of its document, with or without its key. */
async function pointerOfSelection(
  services: Services,
  picked: Picked,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { document, version, range, excerpt } = picked;
  if (document.version !== version) return undefined;
  const blanks = typeof excerpt.text === 'string' ? excerpt.text.search(/\S/) : 0;
  const start = document.positionAt(document.offsetAt(range.start) + blanks);
  try {
    const value = await pickValue(services, document, start, 'pointer', signal);
    return value && range.contains(value.range) ? value.pointer : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
