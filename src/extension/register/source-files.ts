import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { OriginalsStore } from '../../changes/originals/originals-store';
import { type FileState, recordPath, stateOfFiles } from '../../project/source-state';
import { type FeatureSource, type SourceFile, featureSources } from '../../registry/source';
import { authorityFilesOf, locationOf } from '../../registry/source-files';
import type { OriginalFiles } from '../changes/original-files';
import { renamedTo } from '../checks/tabs';
import { watchDataFile } from '../checks/watch-file';
import { logError, showError } from '../messages';
import type { FolderRegistry, Registries } from '../registries';
import type { TargetSource } from './pick-source';

type Target = TargetSource<FeatureSource>;

export interface KnownFile {
  path: string;
  /** What the registry records of it. */
  file: SourceFile | undefined;
  isChosen: boolean;
}

interface Watched {
  paths: string[];
  state?: FileState;
  /** Of the look that is under way. */
  store?: OriginalsStore;
  watcher: vscode.Disposable;
}

/** Keeps track of the files that sources were registered from: where they are, and whether they are as they were. */
export class SourceFiles implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly watched = new Map<FeatureSource, Watched>();
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly registries: Registries,
    private readonly originals: OriginalFiles,
  ) {
    this.subscription = vscode.Disposable.from(
      registries.onDidChange(() => this.prune()),
      originals.onDidChange(() => this.prune()),
      vscode.workspace.onDidRenameFiles(({ files }) => this.followRenames(files).catch(showError)),
    );
  }

  /** Those of its files that may be looked at: the one that the user chose, and any inside the registry's folder. */
  filesOf({ registry, source }: Target): KnownFile[] {
    const recorded = this.originals.recordedIn(registry);
    return [source.file, ...(source.moreFiles ?? [])].flatMap((file) => {
      const path = locationOf(recorded, source, file);
      const isChosen = file === source.file && recorded.chosenFile(source) !== undefined;
      return path === undefined ? [] : [{ path, file, isChosen }];
    });
  }

  /** Of those, the ones that it was made from. */
  ownFilesOf(target: Target): KnownFile[] {
    const own = authorityFilesOf(target.source);
    return this.filesOf(target).filter(({ file }) => !file || own.includes(file));
  }

  /** Nothing until that is known. The first call starts looking, and `onDidChange` tells of the result. */
  stateOf(target: Target): FileState | undefined {
    const paths = this.pathsOf(target);
    if (paths.length > 0 && !this.watched.has(target.source)) {
      const watchers = paths.map((path) => watchDataFile(path, () => this.look(target, watched)));
      const watched: Watched = { paths, watcher: vscode.Disposable.from(...watchers) };
      this.watched.set(target.source, watched);
      this.look(target, watched);
    }
    return this.watched.get(target.source)?.state;
  }

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.changed).dispose();
    for (const source of this.watched.keys()) this.forget(source);
  }

  private look({ registry, source }: Target, watched: Watched): void {
    watched.store?.forget(source);
    // Not the originals that explain changes, which are kept as they were when the file changes.
    const store = (watched.store = this.originals.newStore(registry));
    stateOfFiles(source, store).then((state) => {
      if (watched.store !== store) return;
      watched.store = undefined;
      // A tree that is being refreshed loses a click, so a file that is as it should be is no news.
      const isNews = (state ?? 'same') !== (watched.state ?? 'same');
      watched.state = state;
      if (isNews) this.changed.fire();
    }, logError);
  }

  private get targets(): Target[] {
    const ofRegistry = (registry: FolderRegistry): Target[] =>
      featureSources(registry.contents).map((source) => ({ registry, source }));
    return this.registries.all.flatMap(ofRegistry);
  }

  private pathsOf(target: Target): string[] {
    return this.ownFilesOf(target).map(({ path }) => path);
  }

  private prune(): void {
    const paths = new Map(this.targets.map((target) => [target.source, this.pathsOf(target)]));
    const stale = [...this.watched].filter(([source, watched]) => !isDeepStrictEqual(paths.get(source), watched.paths));
    for (const [source] of stale) this.forget(source);
    if (stale.length > 0) this.changed.fire();
  }

  private forget(source: FeatureSource): void {
    const watched = this.watched.get(source)!;
    watched.store?.forget(source);
    watched.store = undefined;
    watched.watcher.dispose();
    this.watched.delete(source);
  }

  private async followRenames(renames: vscode.FileRenameEvent['files']): Promise<void> {
    await Promise.all(this.registries.all.map((registry) => registry.ready()));
    for (const target of this.targets) {
      const { registry, source } = target;
      for (const { path, file, isChosen } of this.filesOf(target)) {
        const to = renamedTo(vscode.Uri.file(path), renames)?.fsPath;
        // A registry that has moved along with the file still has the right path to it.
        if (to === undefined || renamedTo(registry.uri, renames)) continue;
        if (!isChosen && (await recordPath(registry.path, source.name, file!.path, to))) await registry.reload();
        else if (file === source.file) await this.originals.choose(registry, source, to);
      }
    }
  }
}
