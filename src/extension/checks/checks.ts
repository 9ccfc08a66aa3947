import * as vscode from 'vscode';
import type { FormatOptions } from '../../formats/options';
import type { OriginalFiles } from '../changes/original-files';
import type { Registries } from '../registries';
import type { Check, CheckContext } from './check';
import { DiskCheck } from './disk-check';
import { DocumentCheck } from './document-check';
import { activeUri, isCheckable, urisInTabs } from './tabs';

/** Every file being checked: each JSON document in a tab, and whatever else the user asked for. */
export class Checks implements vscode.Disposable {
  private readonly byUri = new Map<string, DocumentCheck | DiskCheck>();
  private readonly changed = new vscode.EventEmitter<Check>();
  /** A check has a new analysis, has lost the one it had, or has ended. */
  readonly onDidChange = this.changed.event;
  private readonly subscription: vscode.Disposable;
  private readonly context: CheckContext;

  constructor(
    registries: Registries,
    readonly originals: OriginalFiles,
  ) {
    this.context = { registries, originals, onChange: (check) => this.changed.fire(check) };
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
    return this.ofDocument(document) ?? this.add(new DocumentCheck(document, this.context));
  }

  addFile(uri: vscode.Uri, format: FormatOptions = {}): DiskCheck {
    return this.add(new DiskCheck(uri, format, this.context));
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
      if (isCheckable(document) && inTabs.has(document.uri.toString()) && !this.get(document.uri)) {
        this.addDocument(document);
      }
    }
  }
}
