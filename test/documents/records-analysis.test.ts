import assert from 'node:assert/strict';
import { atOnce } from '../../src/base/pacing';
import { Explainer } from '../../src/changes/explain/explainer';
import { RecordsAnalysis } from '../../src/documents/records-analysis';
import { planRestoration } from '../../src/documents/review/restore';
import { registered } from '../support/changes';
import { place } from '../support/geojson';

describe('a document of records whose geometry is in named fields', () => {
  const official = [place('A', 1.5, 2), place('B', 3, 4)];

  for (const [format, record] of [
    [{ longitude: 'e', latitude: 'n' }, (name, x, y) => `{"name": "${name}", "E": ${x}, "N": ${y}}`],
    [{ longitude: 'e', latitude: 'n' }, (name, x, y) => `{"name": "${name}", "e": "${x}", "n": "${y}"}`],
    [{ wkt: 'shape' }, (name, x, y) => `{"name": "${name}", "shape": "POINT (${x} ${y})"}`],
  ]) {
    it(`is restored and added to as ${record('A', 1.5, 2)}`, async () => {
      const { source, originals } = await registered(official);
      const document = (...records) => `{"items": [\n  ${records.join(',\n  ')}\n]}`;
      const text = document(record('A', 9, 2));
      const analysis = atOnce(new RecordsAnalysis(text, [source], { ...format, at: '/items', warn() {} }).read());
      assert.equal(analysis.status(0), 'geometry-changed');

      const explainer = new Explainer(analysis, async () => originals);
      const absent = (await explainer.missingFrom(source)).entries.map((entry) => ({ source, entry }));
      const { restored, inserted } = await planRestoration(analysis, explainer, { changed: [0], absent });
      const apply = (now, { start, end, text: by }) => now.slice(0, start) + by + now.slice(end);
      assert.equal([inserted, ...restored].reduce(apply, text), document(record('A', 1.5, 2), record('B', 3, 4)));
    });
  }

  it('says which record has no number where one is due', async () => {
    const { source } = await registered(official);
    const options = { longitude: 'e', latitude: 'n', warn() {} };
    const analysis = atOnce(new RecordsAnalysis('[{"e":1,"n":2},{"e":"x","n":2}]', [source], options).read());
    assert.match(analysis.verdict(1).detail.cause.reason, /"e" holds "x", which is not a number/);
  });
});
