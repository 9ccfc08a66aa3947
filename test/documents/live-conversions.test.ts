import assert from 'node:assert/strict';
import fc from 'fast-check';
import proj4 from 'proj4';
import { atOnce } from '../../src/base/pacing';
import { conversionLines } from '../../src/changes/converted/summary';
import { readOld } from '../../src/changes/diff/data-set';
import { LiveConversions } from '../../src/documents/live-conversions';
import { analyzeTable } from '../../src/documents/table-analysis';
import { place } from '../support/geojson';
import { forAll } from '../support/property';
import { inputOf } from '../support/sources';

const official = Array.from({ length: 12 }, (_, i) => place(`Town ${i}`, 5 + i / 7, 50 - i / 9, { people: 100 + i }));
const rows = official.map(({ properties, geometry }) => {
  const position = proj4('EPSG:3857', geometry.coordinates).map((ordinate) => ordinate.toFixed(2));
  return `${properties.name},${properties.people},${position.join()}\n`;
});
const HEADER = 'name,inhabitants,x,y\n';

describe("the findings on a document's conversions", () => {
  let originals;
  before(async () => {
    ({ originals } = await readOld({ name: 'towns', open: async () => inputOf(official), options: { warn() {} } }, {}));
  });

  async function opened(start) {
    let text = start;
    const options = { crs: 'EPSG:3857', mayRunPrograms: false, warn() {} };
    const analysis = atOnce(analyzeTable(text, [originals.source], options, true));
    const findings = new LiveConversions(analysis, async () => originals, options);
    await findings.update(new AbortController().signal);
    const heard = [];
    findings.listener = {
      onRejudged: () => heard.push('revised'),
      onCaughtUp: (areNew) => heard.push(areNew ? 'new' : 'same'),
      onError: assert.ifError,
    };
    function replace(old, by) {
      const offset = text.indexOf(old);
      if (offset < 0) return;
      text = text.replace(old, by);
      assert.ok(analysis.update(text, [{ offset, removed: old.length, inserted: by.length }]));
      findings.fallBehind();
    }
    const statuses = () => Array.from({ length: analysis.total }, (_, index) => analysis.status(index));
    return { analysis, findings, heard, replace, statuses, text: () => text };
  }

  it('give an edited row its verdict at once, and do not tell of a pause that changes nothing', async () => {
    const { analysis, findings, heard, replace } = await opened(HEADER + rows.join(''));
    assert.match(conversionLines(findings.summary)[0], /reprojected from .*people as inhabitants/);
    replace(',103,', ',999,');
    assert.deepEqual([analysis.status(3), analysis.count('converted')], ['properties-changed', 11]);
    await findings.current();
    replace(',999,', ',103,');
    assert.equal(analysis.count('converted'), 12);
    await findings.current();
    assert.deepEqual(heard, ['same', 'same']);
  });

  it('learn the conversion of rows that are pasted into a table that had none', async () => {
    const { analysis, findings, heard, replace } = await opened(`${HEADER}Own,1,2,3\n`);
    replace('Own,1,2,3\n', `Own,1,2,3\n${rows.join('')}`);
    await findings.current();
    assert.deepEqual([analysis.count('converted'), heard], [12, ['revised', 'new']]);
  });

  it('leave the verdicts of a fresh analysis after any edits', async () => {
    const row = fc.constantFrom(...rows);
    const rewritten = (text) => fc.constantFrom('', text + text, text.replace(',1', ',2'), text.replace(/\d\./, '0.'));
    const edit = row.chain((old) => fc.tuple(fc.constant(old), fc.oneof(rewritten(old), row), fc.boolean()));
    await forAll(
      fc.asyncProperty(fc.array(edit, { maxLength: 5 }), async (edits) => {
        const typed = await opened(HEADER + rows.join(''));
        for (const [old, by, isPause] of edits) {
          typed.replace(old, by);
          if (isPause) await typed.findings.current();
        }
        await typed.findings.current();
        assert.deepEqual(typed.statuses(), (await opened(typed.text())).statuses());
      }),
      30,
    );
  });
});
