// The entry point of the threads that `Pipeline` starts.
import { workerData } from 'node:worker_threads';
import { serve } from '../base/thread';
import { type Job, type RunRequest, readRun } from '../features/job';
import { EntriesJob, type EntriesSpec } from '../registry/entries-job';
import { CheckJob, type CheckSpec } from '../verdicts/check-job';
import { SignaturesJob, type SignaturesSpec } from '../verdicts/sign-input';

function jobFor(spec: SignaturesSpec | EntriesSpec | CheckSpec): Job<unknown> {
  if (spec.kind === 'signatures') return new SignaturesJob(spec);
  return spec.kind === 'entries' ? new EntriesJob(spec) : CheckJob.from(spec);
}

const job = jobFor(workerData as Parameters<typeof jobFor>[0]);
serve((request: RunRequest) => readRun(job, request));
