// The entry point of the threads that `Pipeline` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { type Job, type RunRequest, readRun } from '../formats/geojson/job';
import { EntriesJob, type EntriesSpec } from '../registry/entries-job';
import { CheckJob, type CheckSpec } from './check-job';
import { SignaturesJob, type SignaturesSpec } from './signatures-job';

function jobFor(spec: SignaturesSpec | EntriesSpec | CheckSpec): Job<unknown> {
  if (spec.kind === 'signatures') return new SignaturesJob(spec);
  return spec.kind === 'entries' ? new EntriesJob(spec) : CheckJob.from(spec);
}

const job = jobFor(workerData as Parameters<typeof jobFor>[0]);
parentPort?.on('message', (request: RunRequest) => parentPort?.postMessage(readRun(job, request)));
