import assert from 'node:assert/strict';
import fc from 'fast-check';
import { compareDataSets } from '../../../src/project/compare';
import { feature, point } from '../../support/geojson';
import { forAll } from '../../support/property';
import { inputOf } from '../../support/sources';

async function compare(old, now, rules = {}) {
  const [before, after] = [old, now].map((features) => ({
    name: 'x',
    open: async () => inputOf(features),
    options: { warn() {} },
  }));
  const rows = [];
  for await (const batch of (await compareDataSets(before, after, { rules })).rows()) rows.push(...batch);
  return rows;
}

// Few values, so that features repeat, share points, differ only past the precision, and are empty.
const features = fc.array(
  fc.record({
    type: fc.constant('Feature'),
    properties: fc.dictionary(fc.constantFrom('a', 'b'), fc.constantFrom(1, 2, 3)),
    geometry: fc.constantFrom(null, point(0, 0), point(1, 1), point(2.123456711, 0), point(2.123456722, 0)),
  }),
  { maxLength: 10 },
);

describe('a comparison of data sets', () => {
  it('finds nothing between a data set and itself in another order', () =>
    forAll(
      fc.asyncProperty(features, async (some) => {
        const outcomes = (await compare(some, some.toReversed())).map(({ outcome }) => outcome);
        assert.deepEqual(
          outcomes,
          some.map(() => 'unchanged'),
        );
      }),
    ));

  it('accounts once for every feature of each, and says how each changed one differs', () =>
    forAll(
      fc.asyncProperty(features, features, async (old, now) => {
        const rows = await compare(old, now);
        assert.equal(rows.filter((row) => row.old).length, old.length);
        assert.deepEqual(
          rows.flatMap((row) => row.new?.index ?? []),
          [...now.keys()],
        );
        for (const { outcome, differences } of rows) assert.equal(differences.length > 0, outcome === 'changed');
      }),
    ));

  it('calls a new feature added though it is on the point of an unchanged one', async () => {
    const rows = await compare(
      [feature({ a: 1 }, point(1, 2))],
      [feature({ a: 2 }, point(1, 2)), feature({ a: 1 }, point(1, 2))],
    );
    assert.deepEqual(
      rows.map(({ outcome }) => outcome),
      ['added', 'unchanged'],
    );
  });

  it('pairs each of many features on one point with its own', async () => {
    const flats = (rent) =>
      Array.from({ length: 2000 }, (_, flat) => feature({ flat, street: 'Main', rent }, point(1, 2)));
    for (const row of await compare(flats(1), flats(2))) assert.equal(row.old.index, row.new.index);
  });

  it('lists the invalid features of both', async () => {
    const broken = [feature({ a: 1 }, point(1))];
    assert.deepEqual(
      (await compare(broken, broken)).map(({ outcome }) => outcome),
      ['invalid', 'invalid'],
    );
  });
});
