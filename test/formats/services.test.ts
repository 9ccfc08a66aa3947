import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { openInputs } from '../../src/formats/open';
import { collect } from '../../src/json/decode';
import { featureOf, formatsProject, matches, point, readingProject, rowsOf } from './support';

const page = (x, members = {}) =>
  JSON.stringify({ type: 'FeatureCollection', features: [featureOf({ x }, point(x, 2))], ...members }, null, 1);
const warningsOf = async (content, options?) => (await formatsProject({ a: content }).open('a', options)).warnings;
const PARTIAL = /^the service sent only some of the features/;

async function join(files, options = {}) {
  const p = formatsProject(files);
  const warnings = [];
  const how = { mayRunPrograms: false, warn: (text) => warnings.push(text), ...options };
  const { chunks, translated } = await openInputs(Object.keys(files).map(p.file), how);
  return { text: String(await collect(chunks)), translated, warnings, file: p.file };
}

describe("a service's error reply", () => {
  it('is refused with its message, and the source stays', async () => {
    const p = readingProject('arcgis-error-reply');
    await p.register('good.geojson');
    await assert.rejects(p.register('error.geojson'), /error reply, not data: Sign in first \(code 499\)/);
    assert.deepEqual(await p.verify('good.geojson'), matches(2));
  });

  it('is told in the forms of other services, under any name', async () => {
    const replies = [
      { error: { code: 400, message: '', details: ['No such layer'] } },
      { code: 'InvalidParameterValue', description: 'No such layer' },
      { type: 'about:blank', title: 'No such layer', status: 404 },
      { version: '2.0.0', exceptions: [{ code: 'x', text: 'No such layer' }] },
      { status: 'Pending', message: 'No such layer yet', created: '2024-01-01' },
      { error: true, message: 'No such layer' },
      '<?xml version="1.0"?><ows:ExceptionReport><ows:Exception><ows:ExceptionText>No such layer</ows:ExceptionText>',
      '<ServiceExceptionReport><ServiceException code="x">\n<![CDATA[No such layer]]></ServiceException>',
    ];
    for (const reply of replies) {
      for (const name of ['a.geojson', 'a.gml', 'a.csv']) {
        await assert.rejects(rowsOf(name, reply), /not data: No such layer/);
      }
    }
  });

  it("is not somebody's record that tells of an error", async () => {
    for (const record of [
      { id: 1, error: 'late' },
      { error: null, message: 'ok' },
      { code: 7, description: 'Mill' },
    ]) {
      assert.equal((await formatsProject({ 'a.json': record }).open('a.json')).text, JSON.stringify(record));
    }
  });

  it('is refused among joined pages', async () => {
    const failed = '{"error":{"code":504,"message":"Timed out"}}';
    for (const good of [page(1), readingProject('arcgis-pages').read('p1.json')]) {
      await assert.rejects(rowsOf('a.json', `${good}\n${failed}`), /Timed out/);
    }
  });
});

describe('a partial reply', () => {
  it('gets one warning from each kind of service', async () => {
    const p = readingProject('arcgis-partial-geojson');
    p.write('next.json', page(1, { links: [{ rel: 'next', href: 'x' }] }));
    p.write('a.json.gz', gzipSync(p.read('server.geojson')));
    for (const name of ['hosted.geojson', 'server.geojson', 'wfs.geojson', 'esri.json', 'next.json', 'a.json.gz']) {
      const { warnings } = await p.register(name);
      assert.equal(warnings.filter((text) => PARTIAL.test(text)).length, 1, name);
    }
  });

  it('is told by what follows many features', async () => {
    const features = Array.from({ length: 2000 }, (_, x) => featureOf({ x }, point(x, 2)));
    assert.match(String(await warningsOf(page(1, { features, totalFeatures: 5000 }))), /\(2,000 of 5,000\)/);
  });

  it('is told in GML', async () => {
    const p = readingProject('gml-unseen-edits');
    p.write('a.gml', p.read('a.gml').replace('>', ' numberMatched="9">'));
    assert.match(String((await p.open('a.gml')).warnings), /only some of the features \(1 of 9\)/);
  });

  it('is not a whole reply, nor a feature with a property of such a name', async () => {
    assert.deepEqual(await warningsOf(page(1, { numberMatched: 1, links: [{ rel: 'next' }] })), []);
    assert.deepEqual(await warningsOf(page(1, { features: [featureOf({ exceededTransferLimit: true }, null)] })), []);
  });
});

describe('pages', () => {
  it('of Esri JSON are read when joined, listed, or within another document', async () => {
    const p = readingProject('arcgis-pages');
    const pages = [p.read('p1.json'), p.read('p2.json')];
    for (const text of [pages.join(''), `[${pages.join()}]`]) {
      p.write('pages.json', text);
      assert.deepEqual((await p.register('pages.json')).warnings, []);
      assert.deepEqual(await p.verify('all.geojson'), matches(4));
    }
    assert.deepEqual(await p.verify('wrapped.json', { at: '/layers/0/featureSet' }), matches(2));
    await assert.rejects(rowsOf('a.json', pages.join('').slice(0, -30)), /cut short/);
    await assert.rejects(rowsOf('a.json', pages[0] + pages[1].replace('4326', '2263')), /page 2 is in EPSG:2263/);
  });

  it('of GeoJSON get no warning once they are all there, in any order', async () => {
    for (const pages of [
      [page(1, { exceededTransferLimit: true }), page(2)],
      [page(1), page(2, { properties: { exceededTransferLimit: true } })],
      [page(1, { numberMatched: 2 }), page(2, { numberMatched: 2 })],
    ]) {
      assert.deepEqual([await warningsOf(pages.join('\n')), await warningsOf(`[${pages.join()}]`)], [[], []]);
      assert.deepEqual((await join({ a: pages[0], b: pages[1] })).warnings, []);
    }
    const { warnings } = await join({ a: page(1, { numberMatched: 3 }), b: page(2, { numberMatched: 3 }) });
    assert.match(String(warnings), /\(2 of 3\)/);
  });

  it('in several files are one input, which knows where each feature came from', async () => {
    const { text, translated, file } = await join({ 'a.json': page(1), 'b.json': `\n\n${page(2)}` });
    assert.equal(text.match(/"Point"/g).length, 2);
    assert.deepEqual([translated.format, translated.fileOf(1), translated.lineOf(1)], ['GeoJSON', file('b.json'), 6]);
  });

  it('in several files are refused by the name of one that is cut short or in another system', async () => {
    await assert.rejects(join({ 'a.json': page(1).slice(0, -9), 'b.json': page(2) }), /a\.json:.*cut short/);
    await assert.rejects(
      join({ 'a.json': page(1), 'b.json': page(2, { crs: 'EPSG:2263' }) }),
      /b\.json: it is in EPSG:2263/,
    );
  });

  it('may give a field two aliases', async () => {
    assert.deepEqual((await readingProject('esri-repeated-alias').open('a.json')).rows, [
      featureOf({ a: 1 }, point(1, 2)),
    ]);
  });
});
