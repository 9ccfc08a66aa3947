import * as vscode from 'vscode';
import type { FormatOptions, OpenOptions } from '../../formats/options';
import { type FeatureSource, knownFields } from '../../registry/source';
import { FileAnalysis } from '../../verdicts/file-analysis';
import { warn } from '../messages';
import { withProgress } from '../progress';
import { Check, type CheckContext } from './check';
import { watchDataFile } from './watch-file';

/** The check of a file read from disk: one in another format, or too large for the editor to hand over. */
export class DiskCheck extends Check<FileAnalysis> {
  readonly isShown = true;
  private readonly watcher: vscode.Disposable;
  private readonly warnings = new Set<string>();

  constructor(
    uri: vscode.Uri,
    readonly format: FormatOptions,
    context: CheckContext,
  ) {
    super(uri, context);
    this.watcher = watchDataFile(uri.fsPath, () => this.restart());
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
    this.watcher.dispose();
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
