import * as vscode from 'vscode';
import { inSlices } from '../../base/pacing';
import { Feed, labelsOf, sourcesOfGhosts } from '../../map/host/feed';
import type { Description, ToMap } from '../../map/protocol';
import type { Analysis } from '../../verdicts/analysis';
import { isChanged } from '../../verdicts/status';
import type { Explanations } from '../changes/explanations';
import type { Check } from '../checks/check';
import type { DiskCheck } from '../checks/disk-check';
import { DocumentCheck } from '../checks/document-check';
import { indexAtCursor } from '../checks/targets';
import { sentence, showError } from '../messages';
import type { Services } from '../services';
import { headlineOf, linesAbout } from '../views/wording';

/** Keeps one loaded page up to date with a check: its features, their ghosts, and the feature at the cursor. */
export class MapUpdates implements vscode.Disposable {
  private readonly feed = new Feed();
  private readonly subscription: vscode.Disposable;
  /** Stops work on an analysis that has changed. */
  private work = new AbortController();
  private ghostWork = new AbortController();
  private outbox = Promise.resolve();
  private isDisposed = false;
  /** Whether an update is waiting for the panel to be seen. */
  private isBehind = false;
  private shownVersion: number | undefined;
  private highlighted: number | undefined;

  constructor(
    private readonly services: Services,
    private readonly check: DocumentCheck | DiskCheck,
    private readonly panel: vscode.WebviewPanel,
  ) {
    const document = check instanceof DocumentCheck ? check.document : undefined;
    this.subscription = vscode.Disposable.from(
      vscode.workspace.onDidChangeTextDocument((event) => event.document === document && this.followEdits(event)),
      vscode.window.onDidChangeTextEditorSelection(
        (event) => event.textEditor.document === document && this.followCursor(),
      ),
      services.checks.onDidChange((changed) => changed === check && this.refresh()),
      services.explanations.onDidChange(() => this.followOriginals()),
      panel.onDidChangeViewState(() => this.isBehind && this.refresh()),
    );
    this.refresh();
  }

  /** Whether the indexes of that revision are still those of the check's features. */
  isAt(revision: number): boolean {
    return this.shown !== undefined && revision === this.feed.revision;
  }

  async sendLabels(indexes: number[]): Promise<void> {
    this.send([await inSlices(labelsOf(this.shown!, indexes), this.work.signal)]);
  }

  highlight(index: number | undefined, bringsIntoView = false): void {
    const { check, shown } = this;
    if (!shown) return;
    const { explanations } = this.services;
    const describe = (bringsIntoView: boolean): void => {
      const feature = index === undefined ? undefined : describeFeature(explanations, check, index);
      this.send([{ kind: 'cursor', feature, bringsIntoView }]);
    };
    this.highlighted = index;
    describe(bringsIntoView);
    if (index === undefined || !isChanged(shown.status(index))) return;
    const { revision } = this.feed;
    const describeAgain = (): unknown => this.isAt(revision) && this.highlighted === index && describe(false);
    explanations.ready(check, index).then(describeAgain).catch(showError);
  }

  dispose(): void {
    this.isDisposed = true;
    this.work.abort();
    this.subscription.dispose();
  }

  /** The analysis, if it is what the map shows. */
  private get shown(): Analysis | undefined {
    return !this.isDisposed && this.shownVersion === this.check.version ? this.check.analysis : undefined;
  }

  private followEdits({ contentChanges }: vscode.TextDocumentChangeEvent): void {
    for (const { rangeOffset, rangeLength, text } of contentChanges) {
      this.feed.noteEdit({ offset: rangeOffset, removed: rangeLength, inserted: text.length });
    }
    if (contentChanges.length > 0) this.refresh();
  }

  private followCursor(): void {
    const index = this.indexToHighlight();
    if (index !== this.highlighted) this.highlight(index, true);
  }

  private followOriginals(): void {
    this.highlight(this.highlighted);
    this.sendGhosts().catch(showError);
  }

  private indexToHighlight(): number | undefined {
    return this.check instanceof DocumentCheck ? indexAtCursor(this.check) : undefined;
  }

  private refresh(): void {
    if (this.isDisposed) return;
    this.work.abort();
    const { signal } = (this.work = new AbortController());
    this.isBehind = !this.panel.visible;
    // The check and the feed each hear of an edit in turn, and neither may be read until both have.
    if (!this.isBehind) setImmediate(() => signal.aborted || this.update(signal).catch(showError));
  }

  private async update(signal: AbortSignal): Promise<void> {
    const { analysis, version, isBusy } = this.check;
    if (!isBusy) this.send([{ kind: 'notice', text: noticeOf(this.check) }]);
    if (!analysis) return;
    this.send(await inSlices(this.feed.features(analysis), signal));
    this.shownVersion = version;
    this.highlight(this.indexToHighlight());
    await this.sendGhosts();
  }

  private async sendGhosts(): Promise<void> {
    const { check, shown } = this;
    if (!shown) return;
    this.ghostWork.abort();
    this.ghostWork = new AbortController();
    const signal = AbortSignal.any([this.work.signal, this.ghostWork.signal]);
    const sources = await inSlices(sourcesOfGhosts(shown), signal);
    const originals = await Promise.all(sources.map((source) => this.services.explanations.originalsOf(check, source)));
    signal.throwIfAborted();
    const bySource = new Map(sources.map((source, i) => [source, originals[i]]));
    this.send(await inSlices(this.feed.ghosts(shown, bySource), signal));
  }

  /** One at a time, so that a large file's messages leave room for other work. */
  private send(messages: ToMap[]): void {
    for (const message of messages) {
      const post = async (): Promise<void> => {
        if (!this.isDisposed) await this.panel.webview.postMessage(message);
      };
      this.outbox = this.outbox.then(post).catch(showError);
    }
  }
}

export function describeFeature(explanations: Explanations, check: Check, index: number): Description {
  const analysis = check.analysis!;
  const differences = isChanged(analysis.status(index)) ? explanations.of(check, index).lines : undefined;
  return { index, label: analysis.label(index), lines: linesAbout(check, index, differences) };
}

/** Why the map is not a picture of the whole file as it is now. Empty if it is. */
export function noticeOf(check: Check): string {
  if (!check.analysis && !check.failure) return 'The file no longer has features. These are the last that it had.';
  const { state, text, detail } = headlineOf(check);
  return state === 'failed' || state === 'incomplete' || !check.analysis ? `${sentence(text)} ${detail}` : '';
}
