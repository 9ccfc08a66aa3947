import assert from 'node:assert/strict';
import { inSlices } from '../../../src/base/pacing';
import { Conversions } from '../../../src/changes/converted/conversions';
import { FileTerms } from '../../../src/changes/restore/file-terms';
import { analyzeJson } from '../../../src/documents/json-analysis';
import { registered } from '../../support/changes';
import { collection, feature, point } from '../../support/geojson';

describe('restoring in a file that has NA for no value', () => {
  it('writes NA, as one null would speak against the whole column', async () => {
    const wells = (...depths) => depths.map((depth, n) => feature({ name: `Well ${n}`, depth }, point(n, 45)));
    const { source, originals } = await registered(wells(3, null, null, null));
    const analysis = await inSlices(analyzeJson(JSON.stringify(collection(...wells(3, 'NA', 'NA', 9))), [source]));
    const conversions = new Conversions(analysis, async () => originals);
    await conversions.settle();
    const terms = new FileTerms(analysis, conversions.from(0));
    const original = originals.get(originals.entryAt(3));
    assert.deepEqual([...terms.repairOf(analysis.feature(3), original).fields], [['depth', '"NA"']]);
    assert.equal(JSON.parse(terms.featureText(original)).properties.depth, 'NA');
  });
});
