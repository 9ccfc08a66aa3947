import { basename } from 'node:path';
import type * as vscode from 'vscode';
import type { FeatureSource, Registry } from '../../registry/source';
import type { Analysis } from '../../verdicts/analysis';
import type { FolderRegistry, Registries } from '../registries';

/** One file being checked. Its analysis is always of its present text and registry: while that is unknown, none. */
export abstract class Check<Result extends Analysis = Analysis> implements vscode.Disposable {
  /** None for a file with no features, while `isBusy`, and after a `failure`. */
  analysis: Result | undefined;
  isBusy = false;
  failure: unknown;
  /** Goes up whenever the analysis changes. Work that waited must drop its result if this has moved. */
  version = 0;
  private registryUsed: Registry | undefined;
  private abort = new AbortController();
  private running: Promise<void> = Promise.resolve();

  constructor(
    readonly uri: vscode.Uri,
    private readonly registries: Registries,
    private readonly onChange: (check: Check) => void,
  ) {}

  get name(): string {
    return basename(this.uri.path);
  }

  get registry(): FolderRegistry | undefined {
    return this.registries.for(this.uri);
  }

  /** Whether there is nothing to check against, so that no feature is marked as wrong. */
  get isNeutral(): boolean {
    return this.analysis?.sources.length === 0;
  }

  /** Whether the tree and the status bar have anything to say about it. */
  abstract get isShown(): boolean;

  /** The analysis, once any under way has finished. */
  async settled(): Promise<Result | undefined> {
    while (this.isBusy) await this.running;
    return this.analysis;
  }

  followRegistry(): void {
    if (this.registry?.contents !== this.registryUsed) this.restart();
  }

  restart(): void {
    this.abort.abort();
    this.abort = new AbortController();
    this.analysis = this.failure = undefined;
    this.isBusy = true;
    this.version++;
    this.running = this.run(this.abort);
  }

  dispose(): void {
    this.abort.abort();
    this.analysis = undefined;
    this.isBusy = false;
    this.version++;
  }

  protected abstract analyze(sources: FeatureSource[], abort: AbortController): Promise<Result | undefined>;

  protected changed(): void {
    this.version++;
    this.onChange(this);
  }

  private async run(abort: AbortController): Promise<void> {
    // Quick work finishes before this fires, so that marks are replaced without blinking.
    const clearMarks = setImmediate(() => abort.signal.aborted || this.changed());
    let analysis: Result | undefined;
    let failure: unknown;
    try {
      const registry = await this.registry?.ready();
      abort.signal.throwIfAborted();
      this.registryUsed = registry?.contents;
      analysis = await this.analyze(registry?.checkable ?? [], abort);
    } catch (error) {
      failure = error;
    }
    clearImmediate(clearMarks);
    if (abort !== this.abort || !this.isBusy) return;
    Object.assign(this, { analysis, failure, isBusy: false });
    this.changed();
  }
}
