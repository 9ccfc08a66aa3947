import * as vscode from 'vscode';
import { formatCount, plural, shorten } from '../../base/plain-text';
import type { FoundHashes, OpenDocument } from '../../documents/values/find-for-editor';
import type { FoundMatch } from '../../find/find';
import { type Sought, describeSearch } from '../../find/plan';
import { readHash } from '../../schemes/read-hash';
import { JSON_LANGUAGES, urisInTabs } from '../checks/tabs';
import { inform, showError } from '../messages';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { textOf } from '../text/document-text';
import { withoutIcons } from '../text/inert';
import { askHash } from './ask-hash';
import { copyOf, recipeFor } from './picked';

type MatchItem = vscode.QuickPickItem & { uri?: vscode.Uri; selection?: vscode.Range };

const LONGEST_HASH = 140;
const LONGEST_LABEL = 200;
const MOST_WARNINGS = 100;
const EVERY_SCHEME = 'Try Every Scheme';
const SHOW_WHICH = 'Show Which';

export async function findHash(services: Services, argument: unknown): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const recipe = recipeFor(editor?.document);
  const hash = await askHash(argument, {
    title: 'Find Hash',
    prompt: 'A hash, or its first 8 or more characters',
    check: readHash,
    selected: editor && wordAtCursor(editor),
  });
  await search(services, { hash, recipe });
}

async function search(services: Services, sought: Sought): Promise<void> {
  const open = documentsToSearch();
  const folders = (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file');
  const paths = folders.map(({ uri }) => uri.fsPath);
  const findings = await withProgress('Finding the hash', async (work) => {
    const documents: OpenDocument[] = [];
    for (const [path, document] of open) {
      const text = await copyOf(document, 0, textOf(document).length, work.signal);
      documents.push({ path, text, hasLines: document.languageId === 'jsonl' || undefined });
    }
    const registries = services.registries.all.map(({ path }) => path);
    return services.threads.run('findForEditor', { ...sought, paths, registries, documents }, work);
  });

  const items = itemsFor(findings, (path) => open.get(path)?.uri ?? vscode.Uri.file(path));
  const { matches, isCutShort, files, warnings } = findings;
  const count = isCutShort ? `The first ${formatCount(matches.length)} places` : plural(matches.length, 'place');
  const title = `${count} with the hash ${shorten(sought.hash.trim(), 17)}`;
  if (matches.length > 0) return browse(title, items);
  const where = paths.length > 0 ? 'the workspace' : 'the open documents';
  const partly = new Set(warnings.map(({ path }) => path)).size;
  const message = [
    `Nothing has this hash. ${describeSearch(sought, files, where)}`,
    ...(partly > 0 ? [`${plural(partly, 'file')} could not be searched in full.`] : []),
  ];
  const buttons = [...(sought.allSchemes ? [] : [EVERY_SCHEME]), ...(partly > 0 ? [SHOW_WHICH] : [])];

  async function offer(): Promise<void> {
    const button = await inform(message.join(' '), ...buttons);
    if (button === EVERY_SCHEME) await search(services, { ...sought, allSchemes: true });
    if (button === SHOW_WHICH) await browse(title, items);
  }

  offer().catch(showError);
}

/** The documents whose text a search of the folders would miss, by the path that their matches will have. */
function documentsToSearch(): Map<string, vscode.TextDocument> {
  const inTabs = urisInTabs();
  const missed = vscode.workspace.textDocuments.filter(({ uri, isDirty, languageId }) => {
    const isOnDisk = uri.scheme === 'file' && !isDirty && vscode.workspace.getWorkspaceFolder(uri);
    const mayBeJson = JSON_LANGUAGES.includes(languageId) || uri.scheme === 'untitled';
    return inTabs.has(uri.toString()) && mayBeJson && !isOnDisk;
  });
  return new Map(
    missed.map((document) => [
      document.uri.scheme === 'file' ? document.uri.fsPath : document.uri.toString(),
      document,
    ]),
  );
}

function wordAtCursor({ document, selection }: vscode.TextEditor): string | undefined {
  const range = selection.isEmpty ? document.getWordRangeAtPosition(selection.active, /[\da-f]{8,}/i) : selection;
  return range?.isSingleLine && range.end.character - range.start.character <= LONGEST_HASH
    ? document.getText(range)
    : undefined;
}

function itemsFor({ matches, warnings }: FoundHashes, uriOf: (path: string) => vscode.Uri): MatchItem[] {
  const itemFor = ({ path, line, column = 1, pointer, what }: FoundMatch): MatchItem => {
    const uri = uriOf(path);
    return {
      label: withoutIcons(`${vscode.workspace.asRelativePath(uri)}${line === undefined ? '' : `:${line}`}`),
      description: withoutIcons(shorten(pointer ?? '', LONGEST_LABEL)),
      detail: withoutIcons(shorten(what, LONGEST_LABEL)),
      uri,
      selection: line === undefined ? undefined : new vscode.Range(line - 1, column - 1, line - 1, column - 1),
    };
  };
  const partly = warnings.slice(0, MOST_WARNINGS).map(({ path, message }) => itemFor({ path, what: message }));
  const separator = { label: 'not searched in full', kind: vscode.QuickPickItemKind.Separator };
  const marked = partly.map((item) => ({ ...item, label: `$(warning) ${item.label}` }));
  return [...matches.map(itemFor), ...(marked.length > 0 ? [separator, ...marked] : [])];
}

/**
 * Shows each place as the user moves down the list. Enter stays there, and Escape goes back. Once the list has closed
 * the user may be typing elsewhere, so from then on nothing takes the focus.
 */
async function browse(title: string, items: MatchItem[]): Promise<void> {
  const before = vscode.window.activeTextEditor;
  const home = before && { uri: before.document.uri, selection: before.selection, label: '' };
  // Unlike `showTextDocument`, this opens binary files and those that are too large for extensions.
  const open = (item: MatchItem | undefined, preserveFocus: boolean): Thenable<unknown> | undefined =>
    item?.uri && vscode.commands.executeCommand('vscode.open', item.uri, { selection: item.selection, preserveFocus });
  const picker = vscode.window.createQuickPick<MatchItem>();
  Object.assign(picker, {
    title: withoutIcons(title),
    placeholder: 'Go to…',
    items,
    matchOnDescription: true,
    matchOnDetail: true,
    // Opening a file can move the focus for a moment.
    ignoreFocusOut: true,
  });
  let previewing: Thenable<unknown> | undefined;
  const previews = picker.onDidChangeActive(([item]) => {
    if (item?.selection) previewing = open(item, true);
  });
  let isClosed = false;
  const chosen = await new Promise<MatchItem | undefined>((resolve) => {
    picker.onDidAccept(() => picker.selectedItems[0] && resolve(picker.selectedItems[0]));
    picker.onDidHide(() => {
      isClosed = true;
      resolve(undefined);
    });
    picker.show();
  });
  previews.dispose();
  try {
    await previewing;
    await open(chosen ?? (previewing && home), isClosed);
  } finally {
    picker.dispose();
  }
}
