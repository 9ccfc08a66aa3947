import assert from 'node:assert/strict';
import { INDEXES_IN_STEP, atOnce, eachIndex, inSlices } from '../../src/base/pacing';

describe('work in slices', () => {
  for (const count of [0, 1, INDEXES_IN_STEP, 2 * INDEXES_IN_STEP + 1]) {
    it(`visits each of ${count} indexes once, in order`, () => {
      const visited = [];
      atOnce(eachIndex(count, (index) => visited.push(index)));
      assert.deepEqual(visited, [...Array(count).keys()]);
    });
  }

  function* until(isDone) {
    while (!isDone()) yield;
    return 'done';
  }

  it('lets other work run before it ends', async () => {
    let hasRun = false;
    setImmediate(() => (hasRun = true));
    assert.equal(await inSlices(until(() => hasRun)), 'done');
  });

  it('stops when it is cancelled', async () => {
    const abort = new AbortController();
    setImmediate(() => abort.abort());
    const endless = until(() => false);
    await assert.rejects(inSlices(endless, abort.signal), { name: 'AbortError' });
  });
});
