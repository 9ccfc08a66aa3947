import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { InputError, errorMessage } from '../base/errors';
import { inSlices } from '../base/pacing';
import { DiskWatch, stampOf } from '../base/watch';
import { toText } from '../json/parse';
import { openRegistry } from '../project/sources';
import { EntryIndex } from '../registry/entry-index';
import { REGISTRY_FILE, findRegistry } from '../registry/location';
import { EMPTY_REGISTRY, type FeatureSource, type Registry, featureSources } from '../registry/source';
import { TRACKING_FILE, Tracking, trackingPath } from '../registry/tracking';
import { logError } from './messages';

const LOOK_AGAIN_MS = 2000;
const MOST_FOUND = 50;

/** One folder's registry, kept up to date with the disk. It is not read until something needs it. */
export class FolderRegistry implements vscode.Disposable {
  readonly uri: vscode.Uri;
  /** Empty until `ready`, and while there is `damage`. */
  contents: Registry = EMPTY_REGISTRY;
  damage: InputError | undefined;
  /** The `fingerprint.json` beside it. A mistake in its form is `damage`. */
  tracking: Tracking | undefined;
  private voided = new Map<string, InputError>();
  private loading: Promise<void> | undefined;
  private isLoaded = false;
  readonly watch: DiskWatch;

  constructor(
    /** The file need not be there yet. */
    readonly path: string,
    private readonly onChange: (registry: FolderRegistry) => void,
  ) {
    this.uri = vscode.Uri.file(path);
    const follow = (): void => {
      if (this.loading) void this.reload();
    };
    this.watch = new DiskWatch(() => stampOf([path, trackingPath(path)]), follow);
  }

  get folder(): vscode.Uri {
    return vscode.Uri.file(dirname(this.path));
  }

  /** Its path, as short as the workspace allows. */
  get name(): string {
    return vscode.workspace.asRelativePath(this.uri);
  }

  /** The sources that verdicts may rest on. */
  get checkable(): FeatureSource[] {
    return featureSources(this.contents).filter(({ name }) => !this.voided.has(name));
  }

  /** Why some or all of what is registered does not count, if that is so. */
  get trouble(): InputError | undefined {
    return this.damage ?? [...this.voided.values()].at(0);
  }

  /** What to call the file that the trouble is in, and where that is. */
  get troubled(): { name: string; uri: vscode.Uri } {
    const isInTracking = this.trouble?.place.file === trackingPath(this.path);
    return isInTracking
      ? { name: TRACKING_FILE, uri: vscode.Uri.file(trackingPath(this.path)) }
      : { name: 'Registry', uri: this.uri };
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
    this.watch.dispose();
  }

  private load(): Promise<void> {
    this.isLoaded = false;
    const reading = this.watch.mark().then(() => read(this.path));
    const loading = reading.then(({ contents, damage, voided, tracking }) => {
      if (this.loading !== loading) return;
      this.isLoaded = true;
      const isSame =
        summaryOf(contents) === summaryOf(this.contents) &&
        String([...voided.keys()]) === String([...this.voided.keys()]);
      if (isSame && damage?.message === this.damage?.message && tracking?.text === this.tracking?.text) return;
      // The same sources keep their originals.
      Object.assign(this, { contents: isSame ? this.contents : contents, damage, voided, tracking });
      if (this.trouble) logError(this.trouble);
      this.onChange(this);
    });
    return loading;
  }
}

async function read(
  path: string,
): Promise<
  Pick<FolderRegistry, 'contents'> & { damage?: InputError; voided: Map<string, InputError>; tracking?: Tracking }
> {
  try {
    const tracking = await Tracking.beside(path);
    const { contents, voided } = await openRegistry(path, { mayRunPrograms: vscode.workspace.isTrusted });
    for (const { entries } of featureSources(contents)) await inSlices(EntryIndex.of(entries).prepare());
    return { contents, voided, tracking };
  } catch (error) {
    const damage = error instanceof InputError ? error : new InputError(errorMessage(error), { file: path });
    return { contents: EMPTY_REGISTRY, damage, voided: new Map() };
  }
}

/** Headers hold each source's digest, so equal headers mean equal contents. */
function summaryOf({ sources }: Registry): string {
  return sources.map(({ header = {} }) => toText(header)).join('\n');
}

/** The workspace's registries, and the nearest one to any file. */
export class Registries implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  /** A registry's contents have changed, or which registry is nearest to some file. */
  readonly onDidChange = this.changed.event;
  private readonly byPath = new Map<string, FolderRegistry>();
  /** For each folder that was asked about, the path of the registry that its files go by. */
  private readonly nearest = new Map<string, string | undefined>();
  private readonly subscription: vscode.Disposable;

  constructor() {
    const events = vscode.workspace.createFileSystemWatcher(`**/{${REGISTRY_FILE},${TRACKING_FILE}}`);
    const follow = ({ fsPath }: vscode.Uri): void => {
      this.byPath.get(join(dirname(fsPath), REGISTRY_FILE))?.watch.look();
      this.lookAgain([dirname(fsPath)]);
    };
    const timer = setInterval(() => this.lookAgain(), LOOK_AGAIN_MS);
    this.subscription = vscode.Disposable.from(
      events,
      ...[events.onDidCreate, events.onDidChange, events.onDidDelete].map((event) => event(follow)),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.followFolders()),
      { dispose: () => clearInterval(timer) },
    );
    this.followFolders();
  }

  /** Those of the workspace's folders first. */
  get all(): FolderRegistry[] {
    const paths = new Set([...this.nearest.values()].filter((path) => path !== undefined));
    return [...paths].map((path) => this.at(path));
  }

  /** The nearest registry at or above a file, else the one that its workspace folder, or the first, would have. */
  for(uri?: vscode.Uri): FolderRegistry | undefined {
    const folder = uri?.scheme === 'file' ? dirname(uri.fsPath) : foldersOnDisk().at(0);
    if (folder === undefined) return undefined;
    if (!this.nearest.has(folder)) {
      const path = nearestTo(folder);
      this.nearest.set(folder, path);
      if (path !== undefined && !this.byPath.has(path)) queueMicrotask(() => this.changed.fire());
    }
    const path = this.nearest.get(folder);
    return path === undefined ? undefined : this.at(path);
  }

  /** The registry to write to. Throws an `InputError` that says why, if there is none or it is damaged. */
  async writable(uri?: vscode.Uri): Promise<FolderRegistry> {
    this.lookAgain();
    const registry = await this.for(uri)?.ready();
    if (!registry) {
      throw new InputError(`open a folder first: what you register is kept there, in a file named ${REGISTRY_FILE}`);
    }
    if (registry.damage) throw registry.damage;
    return registry;
  }

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.changed, ...this.byPath.values()).dispose();
  }

  private at(path: string): FolderRegistry {
    if (!this.byPath.has(path)) this.byPath.set(path, new FolderRegistry(path, () => this.changed.fire()));
    return this.byPath.get(path)!;
  }

  private followFolders(): void {
    this.nearest.clear();
    this.lookAgain(foldersOnDisk());
    this.changed.fire();
    const add = (found: vscode.Uri[]): void => this.lookAgain(found.map(({ fsPath }) => dirname(fsPath)));
    // Without the search, a registry in a subfolder is still found as soon as a file under it is opened.
    vscode.workspace.findFiles(`**/${REGISTRY_FILE}`, '**/node_modules/**', MOST_FOUND).then(add, () => {});
  }

  /** A registry may have been made or removed with no event to say so. */
  private lookAgain(more: string[] = []): void {
    let hasChanged = false;
    for (const folder of new Set([...this.nearest.keys(), ...more])) {
      const path = nearestTo(folder);
      hasChanged ||= path !== this.nearest.get(folder);
      this.nearest.set(folder, path);
    }
    const used = new Set(this.nearest.values());
    for (const [path, registry] of this.byPath) {
      if (used.has(path)) continue;
      registry.dispose();
      this.byPath.delete(path);
    }
    if (hasChanged) this.changed.fire();
  }
}

function nearestTo(folder: string): string | undefined {
  const home = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(folder))?.uri.fsPath ?? foldersOnDisk().at(0);
  const found = findRegistry(folder);
  return found ?? (home && (findRegistry(home) ?? join(home, REGISTRY_FILE)));
}

function foldersOnDisk(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => (uri.scheme === 'file' ? [uri.fsPath] : []));
}
