import assert from 'node:assert/strict';
import { FileCheck } from '../../src/verdicts/file-check';
import { place } from '../support/geojson';
import { sourceOf } from '../support/sources';

describe('a large file that may be judged again', () => {
  const COUNT = 100;
  const line = Buffer.from(`${JSON.stringify(place('x'.repeat(2 ** 20), 1, 2))}\n`);

  for (const isWorthIt of [true, false]) {
    it(`is ${isWorthIt ? 'judged again whole' : 'not held'} if its first part says so, and loses no feature`, async () => {
      const [firstParts, rejudged] = [[], []];
      const check = new FileCheck({ chunks: Array(COUNT).fill(line) }, [await sourceOf([place('a', 1, 2)])], {
        async isWorthRejudging({ total }) {
          firstParts.push(total < COUNT);
          return isWorthIt;
        },
        rejudge: async ({ total }) => rejudged.push(total) > 0,
      });
      const indexes = [];
      for await (const features of check.features()) indexes.push(...features.map(({ index }) => index));
      assert.deepEqual([firstParts, rejudged], [[true], isWorthIt ? [COUNT] : []]);
      assert.deepEqual(indexes, [...Array(COUNT).keys()]);
    });
  }
});
