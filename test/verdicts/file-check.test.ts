import assert from 'node:assert/strict';
import { FileCheck } from '../../src/verdicts/file-check';
import { place } from '../support/geojson';
import { sourceOf } from '../support/sources';

describe('a large file that may be revised', () => {
  const COUNT = 100;
  const line = Buffer.from(`${JSON.stringify(place('x'.repeat(2 ** 20), 1, 2))}\n`);

  for (const isWorthIt of [true, false]) {
    it(`is ${isWorthIt ? 'revised whole' : 'not held'} if its first part says so, and loses no feature`, async () => {
      const [firstParts, revised] = [[], []];
      const check = new FileCheck({ chunks: Array(COUNT).fill(line) }, [await sourceOf([place('a', 1, 2)])], {
        async isWorthRejudging({ total }) {
          firstParts.push(total < COUNT);
          return isWorthIt;
        },
        revise: async ({ total }) => revised.push(total) > 0,
      });
      const indexes = [];
      for await (const features of check.features()) indexes.push(...features.map(({ index }) => index));
      assert.deepEqual([firstParts, revised], [[true], isWorthIt ? [COUNT] : []]);
      assert.deepEqual(indexes, [...Array(COUNT).keys()]);
    });
  }
});
