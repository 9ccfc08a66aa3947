import assert from 'node:assert/strict';
import { sideBySide } from '../../../src/changes/explain/side-by-side';
import { featureFrom } from '../../../src/features/label';
import { explained } from '../../support/changes';
import { feature } from '../../support/geojson';

describe('a feature beside its original', () => {
  it('differs only in the lines that keep it from matching, and has nothing unverified', async () => {
    const polygon = (...ring) => ({ type: 'Polygon', coordinates: [[...ring, ring[0]]] });
    const official = feature({ a: 1, day: '2020-01-02', secret: 1 }, polygon([0, 0], [1, 0], [1, 1]));
    const copy = feature({ DAY: '2020/01/02', mine: 1, a: 2 }, polygon([1, 1], [1, 0], [0, 0]));
    const { original, checker } = await explained([official], copy, { rules: { omit: ['secret'] } });
    const [left, right] = sideBySide(original, featureFrom(JSON.stringify(copy)), checker.bySource[0].signer);
    assert.deepEqual(JSON.parse(left).properties, { a: 1, day: '2020-01-02' });
    assert.equal(right, left.replace('"a": 1', '"a": 2'));
  });
});
