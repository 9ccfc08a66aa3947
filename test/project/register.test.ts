import assert from 'node:assert/strict';
import fc from 'fast-check';
import { atOnce } from '../../src/base/pacing';
import { entryLines } from '../../src/registry/entry-lines';
import { addEntries } from '../../src/registry/make-source';
import { feature, place, point } from '../support/geojson';
import { forAll } from '../support/property';
import { sourceOf } from '../support/sources';

const linesOf = ({ entries }) =>
  Buffer.concat([...entryLines(entries)])
    .toString()
    .split('\n')
    .slice(0, -1);

const added = (source, more) => atOnce(addEntries(source, more));

describe('making a source', () => {
  const anyFeature = fc
    .tuple(
      fc.constantFrom(1, 2, 1.00000001, 1.00000002, 1.000000011),
      fc.nat(1),
      fc.option(fc.string({ unit: 'binary', maxLength: 1 })),
    )
    .map(([x, n, id]) => feature({ n }, point(x, 0), { id }));
  const anyFeatures = fc.array(anyFeature, { minLength: 1, size: 'medium' });

  it('gives sorted, distinct lines, whether the features come at once or are added in another order', () =>
    forAll(
      fc.asyncProperty(anyFeatures, anyFeatures, async (some, more) => {
        const rules = { idField: 'id' };
        const whole = await sourceOf([...some, ...more], rules);
        assert.deepEqual(linesOf(whole), [...new Set(linesOf(whole))].sort());
        assert.equal(added(await sourceOf(more, rules), await sourceOf(some, rules)).digest, whole.digest);
      }),
      100,
    ));

  it('records every field, those that are ignored, and the types that are not text', async () => {
    const features = [
      place('a', 1, 1, { n: 1, both: 1, none: null, at: 'x' }),
      place('b', 2, 2, { n: '', both: 'x', list: [] }),
    ];
    const { fields, ignored, types } = await sourceOf(features, { omit: ['at'] });
    assert.deepEqual([fields, ignored], [['both', 'list', 'n', 'name', 'none'], ['at']]);
    assert.deepEqual(types, { both: 'any', list: 'json', n: 'number' });
  });

  it('gives no entry to a feature with neither geometry nor properties', async () => {
    assert.equal((await sourceOf([feature({ a: null }), place('a', 1, 1)])).entries.count, 1);
  });

  it('adds nothing made under other rules, or in another coordinate system', async () => {
    const source = await sourceOf(place('a', 1, 1));
    const other = await sourceOf(place('b', 2, 2), { precision: 5 });
    assert.throws(() => added(source, other), /must follow its rules/);
    assert.throws(() => added(source, { ...source, crs: 'EPSG:3857' }), /OGC:CRS84.*EPSG:3857/);
  });
});
