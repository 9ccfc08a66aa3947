import assert from 'node:assert/strict';
import { join } from 'node:path';
import { diff } from '../../../src';
import { outcomeOf } from './layers';

const fileOf = (name: string, file: string): string => join(__dirname, '../../fixtures/converted', name, file);
const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

describe('the geometry of a converted copy', () => {
  const cases: [name: string, source: string, copy: string, failing: number[], said: RegExp][] = [
    ['datum-fit-from-nothing', 'source', 'copy', [2], /with no datum shift/],
    ['datum-ignored-unsaid', 'wells', 'web', [], /with no datum shift \(EPSG:1314 would move it 1[01]\d m\)/],
    ['half-dragged', 'wells', 'web', [0, 1], /rounded to 6 decimals/],
    ['last-digit-zero', 'source', 'web', [], /rounded to 5 decimals/],
    ['layer-moved-100m', 'wells', 'web', upTo(8), /the whole layer shifted 100 m north/],
    ['one-edit-spoils-others', 'source', 'web', [1], /EPSG:26910, rounded to 6 decimals \(within 8 cm\)\s*$/],
    ['resurvey-passes', 'wells', 'web', upTo(12), /EPSG:26910, rounded to 6 decimals \(within 8 cm\)\s*$/],
    ['resurvey-passes', 'wells', 'most', upTo(8), /EPSG:26910, rounded to 6 decimals \(within 8 cm\)\s*$/],
    ['some-moves-fitted', 'source', 'web', [6, 9, 10, 14, 15, 17, 18], /datum shifted by 11\d m \(EPSG:1314\)/],
    ['thin-part-deleted', 'lots', 'kept', [], /rounded to 5 decimals/],
    ['thin-part-deleted', 'lots', 'web', [3], /rounded to 5 decimals/],
  ];
  for (const [name, source, copy, failing, said] of cases) {
    it(`fails in just ${failing.length} features of ${name}/${copy}`, async () => {
      const outcome = await outcomeOf(fileOf(name, `${source}.geojson`), fileOf(name, `${copy}.geojson`));
      assert.deepEqual(outcome.failing, failing);
      assert.match(outcome.said, said);
    });
  }

  const offers: [name: string, source: string, copy: string, cause: RegExp][] = [
    ['no-word-of-tolerance', 'source', 'grid.topojson', /snapped to a grid of 72 m by 111 m/],
    ['no-word-of-tolerance', 'source', 'simple.geojson', /shapes simplified/],
    ['no-word-of-tolerance', 'source', 'shifted.geojson', /the whole layer shifted 89 cm north/],
    ['rounded-then-reprojected', 'wells', 'web.geojson', /6 decimals of a degree, and then reprojected/],
  ];
  for (const [name, source, copy, cause] of offers) {
    it(`is offered the least tolerance that passes ${name}/${copy}`, async () => {
      const files = [fileOf(name, `${source}.geojson`), fileOf(name, copy)] as const;
      const { failing, said, offered } = await outcomeOf(...files);
      assert.deepEqual(failing, upTo(4));
      assert.match(said, cause);
      assert.deepEqual((await outcomeOf(...files, offered)).failing, []);
      assert.notDeepEqual((await outcomeOf(...files, 0.8 * offered)).failing, []);
    });
  }

  it('has moved vertices where one side of a cut was pulled back from the antimeridian', async () => {
    const [source, copy] = ['source', 'copy'].map((file) => fileOf('nanometres-at-180', `${file}.geojson`));
    const found = [];
    for await (const { differences } of diff(source, copy, { converted: true })) found.push(...differences);
    assert.deepEqual(
      found.map(({ kind, vertices, distance }) => [kind, vertices, distance.toFixed(1)]),
      [['moved', 2, '1.2']],
    );
  });
});
