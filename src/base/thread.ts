import { Worker, parentPort } from 'node:worker_threads';
import { InputError, type Place, errorMessage } from './errors';

export type OnProgress = (done: number, total: number) => void;

type Reply =
  | { kind: 'progress'; done: number; total: number }
  | { kind: 'result'; result: unknown }
  | { kind: 'refusal'; reason: string; place: Place }
  | { kind: 'failure'; message: string };

interface Call {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  onProgress?: OnProgress;
}

const PROGRESS_INTERVAL_MS = 100;

/** A worker thread whose script calls `serve`. It answers requests in the order that they were made. */
export class Thread {
  isAlive = true;
  private readonly worker: Worker;
  private readonly calls: Call[] = [];

  constructor(script: string, workerData?: unknown) {
    this.worker = new Worker(script, { workerData });
    this.worker.on('message', (reply: Reply) => this.receive(reply));
    this.worker.on('error', (error) => this.stop(error));
    this.worker.on('exit', () => this.stop());
  }

  /** How many requests are not answered yet. */
  get backlog(): number {
    return this.calls.length;
  }

  /** Throws what the work throws, or why the thread stopped. */
  call<Result>(request: unknown, onProgress?: OnProgress): Promise<Result> {
    this.worker.postMessage(request);
    return new Promise((resolve, reject) => this.calls.push({ resolve, reject, onProgress }));
  }

  /** Works even while the thread is inside another's library. */
  stop(reason: unknown = new DOMException('The work was stopped', 'AbortError')): void {
    this.isAlive = false;
    void this.worker.terminate();
    for (const call of this.calls.splice(0)) call.reject(reason);
  }

  private receive(reply: Reply): void {
    if (reply.kind === 'progress') return this.calls.at(0)?.onProgress?.(reply.done, reply.total);
    const call = this.calls.shift();
    if (reply.kind === 'result') call?.resolve(reply.result);
    else call?.reject(reply.kind === 'refusal' ? new InputError(reply.reason, reply.place) : new Error(reply.message));
  }
}

/** In a worker thread: answers each request of its `Thread`. */
export function serve<Request>(work: (request: Request, onProgress: OnProgress) => unknown): void {
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  let reportedAt = 0;
  let previous = Promise.resolve();

  function onProgress(done: number, total: number): void {
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    reply({ kind: 'progress', done, total });
  }

  async function answer(request: Request): Promise<void> {
    try {
      reply({ kind: 'result', result: await work(request, onProgress) });
    } catch (error) {
      if (error instanceof InputError) reply({ kind: 'refusal', reason: error.reason, place: error.place });
      else reply({ kind: 'failure', message: errorMessage(error) });
    }
  }

  parentPort?.on('message', (request: Request) => (previous = previous.then(() => answer(request))));
}
