import * as vscode from 'vscode';
import type { FormatOptions } from '../../formats/input';
import { REGISTRY_FILE } from '../../registry/storage';
import type { Registries } from '../registries';
import type { Check } from './check';
import { DiskCheck } from './disk-check';
import { DocumentCheck } from './document-check';

export const JSON_LANGUAGES = ['json', 'jsonc', 'jsonl'];
// Not a version from git, nor one of our own previews.
const CHECKED_SCHEMES = ['file', 'untitled', 'vscode-vfs'];

/** Every file being checked: each JSON document in a tab, and whatever else the user asked for. */
export class Checks implements vscode.Disposable {
  private readonly byUri = new Map<string, DocumentCheck | DiskCheck>();
  private readonly changed = new vscode.EventEmitter<Check>();
  /** A check has a new analysis, has lost the one it had, or has ended. */
  readonly onDidChange = this.changed.event;
  private readonly subscription: vscode.Disposable;
  private readonly onChange = (check: Check): void => this.changed.fire(check);

  constructor(private readonly registries: Registries) {
    this.subscription = vscode.Disposable.from(
      // A closed tab's document lives on for minutes, so tabs say when to let go of its analysis.
      vscode.window.tabGroups.onDidChangeTabs(() => this.followTabs()),
      vscode.workspace.onDidOpenTextDocument(() => this.followTabs()),
      vscode.workspace.onDidCloseTextDocument(() => this.followTabs()),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.ofDocument(document)?.followEdits(contentChanges);
      }),
      registries.onDidChange(() => this.all.forEach((check) => check.followRegistry())),
    );
    this.followTabs();
  }

  get all(): (DocumentCheck | DiskCheck)[] {
    return [...this.byUri.values()];
  }

  get(uri: vscode.Uri | string | undefined): DocumentCheck | DiskCheck | undefined {
    return uri === undefined ? undefined : this.byUri.get(uri.toString());
  }

  ofDocument(document: vscode.TextDocument): DocumentCheck | undefined {
    const check = this.get(document.uri);
    return check instanceof DocumentCheck ? check : undefined;
  }

  /** The check of the file in the active tab. */
  get active(): DocumentCheck | DiskCheck | undefined {
    return this.get(activeUri());
  }

  /** Checks a document that is in a tab, whatever its language. */
  addDocument(document: vscode.TextDocument): DocumentCheck {
    return this.ofDocument(document) ?? this.add(new DocumentCheck(document, this.registries, this.onChange));
  }

  addFile(uri: vscode.Uri, format: FormatOptions = {}): DiskCheck {
    return this.add(new DiskCheck(uri, format, this.registries, this.onChange));
  }

  remove(check: Check): void {
    if (this.get(check.uri) !== check) return;
    this.byUri.delete(check.uri.toString());
    check.dispose();
    this.changed.fire(check);
  }

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.changed, ...this.all).dispose();
  }

  private add<T extends DocumentCheck | DiskCheck>(check: T): T {
    const replaced = this.get(check.uri);
    if (replaced) this.remove(replaced);
    this.byUri.set(check.uri.toString(), check);
    check.restart();
    return check;
  }

  private followTabs(): void {
    const inTabs = urisInTabs();
    for (const check of this.all) {
      if (!(check instanceof DocumentCheck)) continue;
      if (check.document.isClosed || !inTabs.has(check.uri.toString())) this.remove(check);
    }
    for (const document of vscode.workspace.textDocuments) {
      if (isCheckable(document) && inTabs.has(document.uri.toString()) && !this.get(document.uri))
        this.addDocument(document);
    }
  }
}

export function urisInTabs(): Set<string | undefined> {
  return new Set(vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs.map((tab) => uriOf(tab)?.toString())));
}

/** The file in the active editor or tab, even if it is binary or too large to be a document. */
export function activeUri(): vscode.Uri | undefined {
  return vscode.window.activeTextEditor?.document.uri ?? activeTabUri();
}

export function activeTabUri(): vscode.Uri | undefined {
  return uriOf(vscode.window.tabGroups.activeTabGroup.activeTab);
}

function uriOf(tab: vscode.Tab | undefined): vscode.Uri | undefined {
  const input = tab?.input;
  if (input instanceof vscode.TabInputTextDiff) return input.modified;
  return input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom ? input.uri : undefined;
}

function isCheckable({ uri, languageId }: vscode.TextDocument): boolean {
  return (
    JSON_LANGUAGES.includes(languageId) && CHECKED_SCHEMES.includes(uri.scheme) && !uri.path.endsWith(REGISTRY_FILE)
  );
}
