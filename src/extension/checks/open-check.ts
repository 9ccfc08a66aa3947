import * as vscode from 'vscode';
import { InputError, inFile } from '../../base/errors';
import { LayerChoiceError } from '../../formats/layers';
import type { FormatOptions } from '../../formats/options';
import { chosen } from '../commands';
import { withoutIcons } from '../text/inert';
import type { Checks } from './checks';
import { DiskCheck } from './disk-check';
import type { DocumentCheck } from './document-check';
import { isTooLargeForEditor } from './tabs';

/**
 * Checks a file that the user has named, and waits for its analysis. JSON is opened in the editor, where it gets icons
 * and hovers; anything else is read from disk. Throws if the file cannot be read or has no features.
 */
export async function openCheck(
  checks: Checks,
  uri: vscode.Uri,
  format?: FormatOptions,
): Promise<DocumentCheck | DiskCheck> {
  let check = checks.get(uri);
  const isWanted = check instanceof DiskCheck ? !format && !check.failure : (await check?.settled()) !== undefined;
  if (!check || !isWanted) {
    const onDisk = uri.scheme === 'file' ? await formatOnDisk(uri, format ?? {}) : undefined;
    if (onDisk) check = checks.addFile(uri, onDisk);
    else {
      check = checks.addDocument((await vscode.window.showTextDocument(uri, { preview: false })).document);
      check.insist();
    }
  }
  const analysis = await check.settled();
  if (analysis && analysis.total > 0) return check;
  if (check instanceof DiskCheck) checks.remove(check);
  const { reason = 'there are no features or records in it', position } = analysis?.breakdown ?? {};
  throw inFile(uri.fsPath, check.failure ?? new InputError(reason, { line: position?.line, column: position?.column }));
}

/** How to read the file from disk, having asked which layer if need be. Nothing if the editor can have it as JSON. */
export async function formatOnDisk(uri: vscode.Uri, format: FormatOptions): Promise<FormatOptions | undefined> {
  const { openInput } = await import('../../formats/open');
  try {
    const input = await openInput(uri.fsPath, {
      ...format,
      mayRunPrograms: vscode.workspace.isTrusted,
      warn: () => {},
    });
    const chunks = input.chunks[Symbol.asyncIterator]();
    await chunks.next().finally(() => chunks.return?.());
    return input.translated || input.isUnpacked || (await isTooLargeForEditor(uri)) ? format : undefined;
  } catch (error) {
    if (!(error instanceof LayerChoiceError)) throw inFile(uri.fsPath, error);
    const layers = error.layers.map((layer) => ({ label: withoutIcons(layer), layer }));
    const { layer } = chosen(await vscode.window.showQuickPick(layers, { placeHolder: 'Which layer?' }));
    return { ...format, layer };
  }
}
