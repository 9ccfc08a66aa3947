import type * as vscode from 'vscode';
import type { FormatOptions } from '../../formats/options';
import { type FeatureSource, nounFor } from '../../registry/source';
import { FileAnalysis } from '../../verdicts/file-analysis';
import { warn } from '../messages';
import { withProgress } from '../progress';
import { Check, type CheckContext } from './check';
import { dirtyDocument, openerOfFile } from './inputs';
import { watchDataFile } from './watch-file';

/** The check of a file read from disk: one in another format, or too large for the editor to hand over. */
export class DiskCheck extends Check<FileAnalysis> {
  readonly isShown = true;
  private readonly watcher: vscode.Disposable;
  private wasAsSaved = false;

  constructor(uri: vscode.Uri, format: FormatOptions, context: CheckContext) {
    super(uri, context, format);
    this.watcher = watchDataFile(uri.fsPath, () => this.restart());
  }

  override get isAsSaved(): boolean {
    return dirtyDocument(this.uri) !== undefined;
  }

  get noun(): 'feature' | 'record' {
    const { result } = this;
    if (!result?.total) return 'feature';
    if (!this.isNeutral && nounFor(...result.sources) === 'record') return 'record';
    return result.feature(0)?.form === 'record' ? 'record' : 'feature';
  }

  /** For when a document of the same file has been edited, saved or closed. */
  followDocument(): void {
    if (this.wasAsSaved === this.isAsSaved) return;
    this.wasAsSaved = this.isAsSaved;
    // What was just saved has not been read yet, and the old verdicts would pass for its own.
    if (this.wasAsSaved) this.changed();
    else this.restart();
  }

  override dispose(): void {
    super.dispose();
    this.watcher.dispose();
  }

  protected override tell(warning: string): void {
    void warn(`${this.name}: ${warning}`);
  }

  protected async analyze(sources: FeatureSource[], abort: AbortController): Promise<FileAnalysis> {
    this.wasAsSaved = this.isAsSaved;
    const options = { nested: true, ...this.openOptions(sources) };
    return withProgress(
      `Checking ${this.name}`,
      async (work) => FileAnalysis.of(await openerOfFile(this.uri.fsPath)(options), sources, { ...options, ...work }),
      abort,
    );
  }
}
