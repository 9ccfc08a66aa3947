// The entry point of the threads that `Threads` starts.
import { parentPort } from 'node:worker_threads';
import { InputError, type Place, errorMessage } from '../../json/input-error';
import { excerptText, hashExcerpt, identifyExcerpt } from './excerpt';
import { findForEditor } from './find-for-editor';
import { locate } from './locate';

const TASKS = { locate, hashExcerpt, excerptText, identifyExcerpt, findForEditor };

export type Tasks = typeof TASKS;

export type Reply =
  | { kind: 'progress'; done: number; total: number }
  | { kind: 'result'; result: unknown }
  | { kind: 'refusal'; reason: string; place: Place }
  | { kind: 'failure'; message: string };

const PROGRESS_INTERVAL_MS = 100;
let reportedAt = 0;

function reply(message: Reply): void {
  parentPort?.postMessage(message);
}

function onProgress(done: number, total: number): void {
  if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
  reportedAt = performance.now();
  reply({ kind: 'progress', done, total });
}

parentPort?.on('message', async ({ task, request }: { task: keyof Tasks; request: never }) => {
  try {
    reply({ kind: 'result', result: await TASKS[task](request, onProgress) });
  } catch (error) {
    if (error instanceof InputError) reply({ kind: 'refusal', reason: error.reason, place: error.place });
    else reply({ kind: 'failure', message: errorMessage(error) });
  }
});
