import { parse } from 'node:path';
import * as vscode from 'vscode';
import { extensionOf } from '../../formats/extensions';
import type { FormatOptions, OpenOptions } from '../../formats/input';
import { type FeatureSource, knownFields } from '../../registry/source';
import { FileAnalysis } from '../../verify/analysis/file-analysis';
import { warn } from '../messages';
import { withProgress } from '../progress';
import type { Registries } from '../registries';
import { Check } from './check';

// An export writes in many steps, and a Shapefile is several files.
const SETTLE_MS = 300;
const SIDECAR = /^\.(shp|shx|dbf|prj|cpg|dat|map|mid|gpkg-(wal|journal))$/i;

/** The check of a file read from disk: one in another format, or too large for the editor to hand over. */
export class DiskCheck extends Check<FileAnalysis> {
  readonly isShown = true;
  private readonly watchers: vscode.FileSystemWatcher[];
  private readonly warnings = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    uri: vscode.Uri,
    readonly format: FormatOptions,
    registries: Registries,
    onChange: (check: Check) => void,
  ) {
    super(uri, registries, onChange);
    // A File Geodatabase is a folder.
    const folders = [vscode.Uri.joinPath(uri, '..'), ...(extensionOf(uri.path) === 'gdb' ? [uri] : [])];
    this.watchers = folders.map((folder) =>
      vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, '*')),
    );
    for (const event of this.watchers.flatMap((each) => [each.onDidCreate, each.onDidChange, each.onDidDelete])) {
      event((changed) => {
        if (!isPartOf(changed, uri)) return;
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.restart(), SETTLE_MS);
      });
    }
  }

  /** How to open the file. Each warning about it is shown once. */
  get openOptions(): OpenOptions {
    const warnOnce = (warning: string): void => {
      if (!this.warnings.has(warning)) void warn(`${this.name}: ${warning}`);
      this.warnings.add(warning);
    };
    return { ...this.format, mayRunPrograms: vscode.workspace.isTrusted, warn: warnOnce };
  }

  override dispose(): void {
    super.dispose();
    clearTimeout(this.timer);
    for (const watcher of this.watchers) watcher.dispose();
  }

  protected async analyze(sources: FeatureSource[], abort: AbortController): Promise<FileAnalysis> {
    const { openInput } = await import('../../formats/open');
    const options = { ...this.openOptions, expectedFields: knownFields(...sources) };
    return withProgress(
      `Checking ${this.name}`,
      async (work) => FileAnalysis.of(await openInput(this.uri.fsPath, options), sources, { ...this.format, ...work }),
      abort,
    );
  }
}

export function isPartOf(changed: vscode.Uri, file: vscode.Uri): boolean {
  const [part, whole] = [parse(changed.path), parse(file.path)];
  const isSidecar = part.name === whole.name && SIDECAR.test(part.ext);
  return part.base === whole.base || isSidecar || changed.path.startsWith(`${file.path}/`);
}
