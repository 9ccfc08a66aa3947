// A writer for tests to stop and kill: `node writer-process.ts REGISTRY NAME HOW`. It prints "holding" under the lock.
import { writeSync } from 'node:fs';
import { cleanUpOnSignals } from '../../src/base/clean-up';
import { makeValueSource } from '../../src/registry/make-source';
import { withSource } from '../../src/registry/source';
import { updateRegistry } from '../../src/registry/storage';

const [path, name, how] = process.argv.slice(2);
let calls = 0;

cleanUpOnSignals();
void updateRegistry(path, (registry) => {
  writeSync(1, 'holding\n');
  const isFirst = calls++ === 0;
  if (isFirst && how === 'stop') process.kill(process.pid, 'SIGSTOP');
  if (isFirst && how === 'busy') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
  return withSource(registry, makeValueSource(name, []));
});
