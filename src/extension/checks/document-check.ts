import type * as vscode from 'vscode';
import { inSlices } from '../../base/pacing';
import type { DocumentAnalysis } from '../../documents/document-analysis';
import { analyzeJson } from '../../documents/json-analysis';
import type { FeatureSource } from '../../registry/source';
import { rangeOf, textOf } from '../text/document-text';
import { Check, type CheckContext } from './check';

/** The check of an open document, which follows its unsaved edits. */
export class DocumentCheck extends Check<DocumentAnalysis> {
  /** What it held before, or the user said it holds, so that it stays checked while it is half-typed. */
  private expected: DocumentAnalysis['holds'] | undefined;

  constructor(
    readonly document: vscode.TextDocument,
    context: CheckContext,
  ) {
    super(document.uri, context);
  }

  get isShown(): boolean {
    return this.analysis !== undefined || (this.isBusy && this.expected !== undefined);
  }

  /** For a document that the user asked to have checked: if it is not GeoJSON, its objects are records. */
  insist(): void {
    if (this.analysis) return;
    this.expected = 'records';
    this.restart();
  }

  followEdits(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    const edits = changes.map(({ rangeOffset, rangeLength, text }) => ({
      offset: rangeOffset,
      removed: rangeLength,
      inserted: text.length,
    }));
    const text = textOf(this.document);
    if (this.analysis?.update(text, edits)) this.changed();
    else this.restart();
  }

  rangeOf(index: number): vscode.Range {
    const { table } = this.analysis!;
    return rangeOf(this.document, table.start(index), table.end(index));
  }

  protected async analyze(
    sources: FeatureSource[],
    { signal }: AbortController,
  ): Promise<DocumentAnalysis | undefined> {
    const analysis = await inSlices(analyzeJson(textOf(this.document), sources, this.expected), signal);
    this.expected = analysis?.holds;
    return analysis;
  }
}
