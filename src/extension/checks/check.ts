import { basename } from 'node:path';
import type * as vscode from 'vscode';
import { Explainer } from '../../changes/explain/explainer';
import type { Originals } from '../../changes/originals/originals';
import type { FeatureSource, Registry } from '../../registry/source';
import type { Analysis } from '../../verdicts/analysis';
import type { OriginalFiles } from '../changes/original-files';
import type { FolderRegistry, Registries } from '../registries';
import type { Baseline } from './baseline';

/** What all checks share. */
export interface CheckContext {
  registries: Registries;
  originals: OriginalFiles;
  onChange(check: Check): void;
}

/** One file being checked. Its analysis is always of its present text and registry: while that is unknown, none. */
export abstract class Check<Result extends Analysis = Analysis> implements vscode.Disposable {
  /** None for a file with no features, while `isBusy`, and after a `failure`. */
  analysis: Result | undefined;
  isBusy = false;
  failure: unknown;
  /** Goes up whenever the analysis changes. Work that waited must drop its result if this has moved. */
  version = 0;
  /** What it is compared with in place of the registry, if anything. Its one source is then made from that. */
  baseline: Baseline | undefined;
  private registryUsed: Registry | undefined;
  private abort = new AbortController();
  private running: Promise<void> = Promise.resolve();

  constructor(
    readonly uri: vscode.Uri,
    private readonly context: CheckContext,
  ) {}

  get name(): string {
    return basename(this.uri.path);
  }

  /** None while it has a `baseline`. */
  get registry(): FolderRegistry | undefined {
    return this.baseline ? undefined : this.context.registries.for(this.uri);
  }

  /** For a check that has an analysis, and for as long as that lasts. */
  get explainer(): Explainer {
    return new Explainer(this.analysis!, (source) => this.originalsOf(source));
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

  /** The same object until the source's file is read again, which `OriginalFiles` tells of. */
  originalsOf(source: FeatureSource): Promise<Originals> {
    return this.baseline?.read() ?? this.context.originals.of(this.registry!, source);
  }

  /** For callers that cannot wait. Nothing until the source's file has been read, which this starts. */
  originalsIfRead(source: FeatureSource): Originals | undefined {
    return this.baseline ? this.baseline.originals : this.context.originals.ifRead(this.registry!, source);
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
    this.context.onChange(this);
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
      const sources = this.baseline ? [(await this.baseline.read()).source] : (registry?.checkable ?? []);
      analysis = await this.analyze(sources, abort);
    } catch (error) {
      failure = error;
    }
    clearImmediate(clearMarks);
    if (abort !== this.abort || !this.isBusy) return;
    Object.assign(this, { analysis, failure, isBusy: false });
    this.changed();
  }
}
