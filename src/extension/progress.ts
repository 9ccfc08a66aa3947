import * as vscode from 'vscode';
import { withoutLinks } from './text/inert';

// Quick work should not flash a notification.
const DELAY_MS = 400;

/** Options for whatever does the work. */
export interface Work {
  signal: AbortSignal;
  onProgress: (done: number, total: number | undefined) => void;
  sparesThisThread: true;
}

/** Runs work with a notification that shows its progress and can cancel it, once it has proved slow. */
export async function withProgress<T>(
  title: string,
  run: (work: Work) => Promise<T>,
  abort = new AbortController(),
): Promise<T> {
  let fraction = 0;
  let report: (() => void) | undefined;
  const onProgress = (done: number, total: number | undefined): void => {
    if (total) fraction = Math.min(done / total, 1);
    report?.();
  };
  const result = run({ signal: abort.signal, onProgress, sparesThisThread: true });

  const timer = setTimeout(() => {
    const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(() => abort.abort());
      let shown = 0;
      report = () => {
        const increment = Math.floor(fraction * 100) - shown;
        if (increment <= 0) return;
        shown += increment;
        progress.report({ increment });
      };
      return Promise.allSettled([result]);
    });
  }, DELAY_MS);
  return result.finally(() => clearTimeout(timer));
}
