import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { OriginalsStore } from '../../../src/changes/originals/originals-store';
import { registered } from '../../support/changes';
import { project } from '../../support/cli';
import { collection, feature, point } from '../../support/geojson';

const SALEM = feature({ name: 'Salem', people: 5 }, point(1.123456789, 2));
const KEIZER = feature({ name: 'Keizer', people: 3 }, point(3, 4));

const labels = (originals) =>
  Array.from({ length: originals.source.entries.count }, (_, entry) => originals.get(entry)?.label).sort();

describe('originals', () => {
  it('gives each entry its feature, with its place in the file', async () => {
    const { originals } = await registered([SALEM, KEIZER]);
    const keizer = [0, 1].map((entry) => originals.get(entry)).find(({ label }) => label === 'Keizer');
    assert.deepEqual([keizer.index, originals.placeOf(keizer.entry).line, keizer.geometry()], [1, 1, point(3, 4)]);
    const { hashed, written } = keizer.fields.get('people');
    assert.deepEqual([hashed, written], ['3', '3']);
    assert.equal(originals.isIntact, true);
  });

  for (const [what, edited] of [
    ['was edited', feature({ name: 'Salem', people: 6 }, SALEM.geometry)],
    ['was rounded', feature(SALEM.properties, point(1.123457, 2))],
  ]) {
    it(`withholds a feature that ${what} since it was registered`, async () => {
      const { originals } = await registered([SALEM, KEIZER], {}, [edited, KEIZER]);
      assert.deepEqual(labels(originals), ['Keizer', undefined]);
      assert.equal(originals.whyUnavailable, 'official.geojson no longer has the feature as it was registered');
      assert.equal(originals.isIntact, false);
    });
  }

  it('withholds a feature whose id has changed, though that is in neither hash', async () => {
    const { originals } = await registered([{ ...SALEM, id: 1 }], { idField: 'id' }, [{ ...SALEM, id: 2 }]);
    assert.equal(originals.get(0), undefined);
  });

  it('takes neither fields nor a label from what the signature does not cover', async () => {
    const { originals } = await registered([feature({ name: 'Salem', ref: 'S' }, point(1, 2))], { omit: ['name'] }, [
      feature({ name: 'Forged', title: 'Forged', ref: 'S' }, point(1, 2)),
    ]);
    assert.deepEqual([[...originals.get(0).fields.keys()], originals.get(0).label], [['ref'], 'S']);
  });

  it('is not fit to register again once the file has another field', async () => {
    const { originals } = await registered([SALEM], {}, [feature({ ...SALEM.properties, forged: 1 }, SALEM.geometry)]);
    assert.deepEqual([labels(originals), originals.isIntact], [['Salem'], false]);
  });

  it('has an original for each of two features that differ only past the precision', async () => {
    const twins = [1.123456711, 1.123456722].map((x) => feature({ name: 'Twin' }, point(x, 2)));
    assert.deepEqual(labels((await registered(twins)).originals), ['Twin', 'Twin']);
  });

  it('keeps what came before a fault in the file, and names the fault', async () => {
    const cut = JSON.stringify(collection(SALEM, KEIZER)).slice(0, -20);
    const { originals } = await registered([SALEM, KEIZER], {}, cut);
    assert.deepEqual(labels(originals), ['Salem', undefined]);
    assert.match(originals.whyUnavailable, /^official.geojson:1:\d+: .*cut short/);
  });
});

describe('the store of originals', () => {
  async function setUp(path, options = {}) {
    const data = collection(SALEM);
    const files = project({ 'in/data.geojson': data, 'in/doc.json': { a: { b: data } }, 'out.geojson': data });
    const { source } = await registered([SALEM]);
    source.file = path === undefined ? undefined : { path: path.replace('ROOT', files.folder) };
    const store = new OriginalsStore({ folder: files.file('in'), mayRunPrograms: false, ...options });
    return { ...files, source, store };
  }

  it('reads a file once, until it is forgotten', async () => {
    const { source, store, file } = await setUp('data.geojson');
    const first = await store.of(source);
    fs.rmSync(file('in/data.geojson'));
    assert.deepEqual([await store.of(source), labels(first)], [first, ['Salem']]);
    store.forget(source);
    assert.equal((await store.of(source)).whyUnavailable, 'data.geojson: no such file or folder');
  });

  it('reads with the options that were recorded', async () => {
    const { source, store, write } = await setUp('doc.json');
    write('in/doc.json', { a: collection(KEIZER), b: collection(SALEM) });
    source.file.at = '/b';
    assert.equal((await store.of(source)).isIntact, true);
    assert.deepEqual(labels(await store.of(source)), ['Salem']);
  });

  it('finds GeoJSON at any depth, as the editor does', async () => {
    const { source, store } = await setUp('doc.json');
    assert.deepEqual(labels(await store.of(source)), ['Salem']);
  });

  it('can be cancelled', async () => {
    const { source, store } = await setUp('data.geojson');
    const reading = store.of(source);
    store.forget(source);
    assert.equal((await reading).whyUnavailable, 'reading it was cancelled');
  });

  const link = (name) => (file) => fs.symlinkSync(file('out.geojson'), file(name));
  const pipe = (name) => (file) => execFileSync('mkfifo', [file(name)]);
  for (const [what, path, why, prepare] of [
    ['no path', undefined, /names no file/],
    ['a path that climbs out', '../out.geojson', /outside the registry's folder/],
    ['an absolute path', 'ROOT/in/data.geojson', /outside the registry's folder/],
    ['standard input', '-', /no such file/],
    ['a link that leads out', 'link.geojson', /outside the registry's folder/, link('in/link.geojson')],
    ['a part that leads out', 'data.geojson', /its part data.dbf is outside/, link('in/data.dbf')],
    ['a folder with a link that leads out', '.', /its part x.shp is outside/, link('in/x.shp')],
    ['a pipe', 'pipe', /not an ordinary file/, pipe('in/pipe')],
  ]) {
    it(`reads nothing for ${what}`, async function () {
      if (prepare && process.platform === 'win32') this.skip();
      const { source, store, file } = await setUp(path);
      prepare?.(file);
      const originals = await store.of(source);
      assert.equal(originals.get(0), undefined);
      assert.match(originals.whyUnavailable, why);
    });
  }

  it('reads a file that the user chose, wherever it is', async () => {
    const { source, store, file } = await setUp('../out.geojson', { chosenFile: () => file('out.geojson') });
    assert.deepEqual(labels(await store.of(source)), ['Salem']);
  });

  it('lets GDAL have a recorded path only in a format that refers to nothing else', async () => {
    const { source, store, write } = await setUp('', { mayRunPrograms: true });
    const mayRun = async (path, text) => {
      write(`in/${path}`, text);
      return (await store.locate({ ...source, file: { path } })).options.mayRunPrograms;
    };
    const virtual = '<OGRVRTDataSource></OGRVRTDataSource>';
    assert.deepEqual(
      [await mayRun('a.gpx', '<gpx/>'), await mayRun('b.vrt', virtual), await mayRun('c.gpx', virtual)],
      [true, false, false],
    );
  });
});
