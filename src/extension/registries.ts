import * as vscode from 'vscode';
import { InputError, errorMessage } from '../base/errors';
import { inSlices } from '../base/pacing';
import { toText } from '../json/parse';
import { openRegistry } from '../project/sources';
import { EntryIndex } from '../registry/entry-index';
import { REGISTRY_FILE } from '../registry/location';
import { EMPTY_REGISTRY, type FeatureSource, type Registry, featureSources } from '../registry/source';

/** One workspace folder's registry, kept up to date with the disk. It is not read until something needs it. */
export class FolderRegistry implements vscode.Disposable {
  readonly uri: vscode.Uri;
  /** Empty until `ready`, and while there is `damage`. */
  contents: Registry = EMPTY_REGISTRY;
  damage: InputError | undefined;
  private voided = new Map<string, InputError>();
  private loading: Promise<void> | undefined;
  private isLoaded = false;
  private readonly watcher: vscode.FileSystemWatcher;

  constructor(
    readonly folder: vscode.WorkspaceFolder,
    private readonly onChange: (registry: FolderRegistry) => void,
  ) {
    this.uri = vscode.Uri.joinPath(folder.uri, REGISTRY_FILE);
    this.watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, REGISTRY_FILE));
    for (const event of [this.watcher.onDidCreate, this.watcher.onDidChange, this.watcher.onDidDelete]) {
      event(() => this.loading && this.reload());
    }
  }

  get path(): string {
    return this.uri.fsPath;
  }

  /** The sources that verdicts may rest on. */
  get checkable(): FeatureSource[] {
    return featureSources(this.contents).filter(({ name }) => !this.voided.has(name));
  }

  /** Why some or all of what is registered does not count, if that is so. */
  get trouble(): InputError | undefined {
    return this.damage ?? [...this.voided.values()].at(0);
  }

  async ready(): Promise<this> {
    while (!this.isLoaded) await (this.loading ??= this.load());
    return this;
  }

  /** Call this after writing the file, as the watcher may be late. */
  async reload(): Promise<void> {
    this.loading = this.load();
    await this.ready();
  }

  dispose(): void {
    this.watcher.dispose();
  }

  private load(): Promise<void> {
    this.isLoaded = false;
    const loading = read(this.path).then(({ contents, damage, voided }) => {
      if (this.loading !== loading) return;
      this.isLoaded = true;
      const isSame = damage?.message === this.damage?.message && summaryOf(contents) === summaryOf(this.contents);
      if (isSame && JSON.stringify([...voided.keys()]) === JSON.stringify([...this.voided.keys()])) return;
      Object.assign(this, { contents, damage, voided });
      this.onChange(this);
    });
    return loading;
  }
}

async function read(
  path: string,
): Promise<{ contents: Registry; damage?: InputError; voided: Map<string, InputError> }> {
  try {
    const { contents, voided } = await openRegistry(path, { mayRunPrograms: vscode.workspace.isTrusted });
    for (const { entries } of featureSources(contents)) await inSlices(EntryIndex.of(entries).prepare());
    return { contents, voided };
  } catch (error) {
    const damage = error instanceof InputError ? error : new InputError(errorMessage(error), { file: path });
    return { contents: EMPTY_REGISTRY, damage, voided: new Map() };
  }
}

/** Headers hold each source's digest, so equal headers mean equal contents. */
function summaryOf({ sources }: Registry): string {
  return sources.map(({ header = {} }) => toText(header)).join('\n');
}

/** The registry of each folder on disk in the workspace. */
export class Registries implements vscode.Disposable {
  all: FolderRegistry[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  /** A registry's contents have changed, or the folders have. */
  readonly onDidChange = this.changed.event;
  private readonly subscription = vscode.workspace.onDidChangeWorkspaceFolders(() => this.followFolders());

  constructor() {
    this.followFolders();
  }

  /** A file outside every folder, or not saved yet, goes by the first folder's registry. */
  for(uri?: vscode.Uri): FolderRegistry | undefined {
    const folder = uri && vscode.workspace.getWorkspaceFolder(uri);
    return folder ? this.all.find((registry) => isSameFolder(registry.folder, folder)) : this.all.at(0);
  }

  /** The registry to write to. Throws an `InputError` that says why, if there is none or it is damaged. */
  async writable(uri?: vscode.Uri): Promise<FolderRegistry> {
    const registry = await this.for(uri)?.ready();
    if (!registry) {
      throw new InputError(`open a folder first: what you register is kept there, in a file named ${REGISTRY_FILE}`);
    }
    if (registry.damage) throw registry.damage;
    return registry;
  }

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.changed, ...this.all).dispose();
  }

  private followFolders(): void {
    const before = this.all;
    const folders = (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file');
    this.all = folders.map(
      (folder) =>
        before.find((registry) => isSameFolder(registry.folder, folder)) ??
        new FolderRegistry(folder, () => this.changed.fire()),
    );
    for (const registry of before) if (!this.all.includes(registry)) registry.dispose();
    this.changed.fire();
  }
}

function isSameFolder(a: vscode.WorkspaceFolder, b: vscode.WorkspaceFolder): boolean {
  return a.uri.toString() === b.uri.toString();
}
