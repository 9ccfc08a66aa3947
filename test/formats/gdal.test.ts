import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { openInput } from '../../src/formats/open';
import { collection, featureOf, formatsProject, point } from './support';

const EXACT = featureOf({ ratio: 0.1 + 0.2, big: 2n ** 53n + 1n }, point(0.1 + 0.2, 1 / 3, 1e-9));

function spatialite(options = []) {
  const p = formatsProject({ 'a.geojson': collection([EXACT]) });
  p.ogr2ogr(['a.sqlite', 'a.geojson', '-lco', 'LAUNDER=NO', ...options]);
  return p;
}

describe('reading through GDAL', () => {
  it('keeps every digit', async () => {
    const { rows, format } = await spatialite().open('a.sqlite');
    assert.deepEqual([rows, format], [[{ ...EXACT, id: 1 }], 'SQLite']);
  });

  it('gives a 32-bit float as it was typed', async () => {
    const p = formatsProject({ 'in.csv': 'a,b,c\n0.1,x,POINT (1 2)\n', 'in.csvt': 'Real(Float32),String,WKT' });
    for (const file of ['a.sqlite', 'a.gpkg']) {
      p.ogr2ogr(`${file} in.csv -select a,b`);
      assert.deepEqual((await p.open(file)).rows[0].properties, { a: 0.1, b: 'x' });
    }
  });

  it('takes no name of a file or layer for an option', async () => {
    const p = spatialite();
    p.ogr2ogr(['-update', 'a.sqlite', 'a.geojson', '-nln', '-progress', '-lco', 'LAUNDER=NO']);
    await assert.rejects(p.open('a.sqlite'), { layers: ['a', '-progress'] });
    fs.renameSync(p.file('a.sqlite'), p.file('--help $(x).sqlite'));
    assert.deepEqual(p.signatures('--layer=-progress', '--', '--help $(x).sqlite'), p.signatures('a.geojson'));
  });

  it('writes nothing beside the file', async () => {
    const p = spatialite();
    p.ogr2ogr('a.gml a.geojson -dsco XSISCHEMA=OFF');
    const before = fs.readdirSync(p.folder);
    const { rows, warnings } = await p.open('a.gml');
    assert.deepEqual([rows.length, warnings, fs.readdirSync(p.folder)], [1, [], before]);
    assert.deepEqual((await p.open('a.sqlite')).warnings, []);
  });

  it('is not tried where programs may not be run', async () => {
    await assert.rejects(spatialite().open('a.sqlite', { mayRunPrograms: false }), /only in a trusted workspace/);
  });

  it('says what to install', () => {
    const p = spatialite();
    const { status, stderr } = p.run('signatures a.sqlite', { env: { PATH: p.folder } });
    assert.equal(status, 2);
    assert.match(stderr, /a\.sqlite: .*install GDAL \(apt install gdal-bin/);
  });

  it('says so where GDAL cannot read the file either', async () => {
    await assert.rejects(formatsProject({ 'a.xyzzy': 'hello' }).open('a.xyzzy'), /nor one that GDAL can read/);
  });

  it('ends ogr2ogr when its reader stops', async () => {
    const features = Array.from({ length: 40_000 }, (_, index) => featureOf({ index }, point(1 / 3, 2 / 3)));
    const p = formatsProject({ 'a.geojson': collection(features) });
    p.ogr2ogr('a.sqlite a.geojson');
    const isRunning = () => process.getActiveResourcesInfo().includes('ProcessWrap');
    for await (const chunk of (await openInput(p.file('a.sqlite'), { mayRunPrograms: true, warn: assert.fail }))
      .chunks) {
      assert.ok(chunk.length > 0 && isRunning());
      break;
    }
    for (let tries = 0; isRunning() && tries < 500; tries++) await setTimeout(10);
    assert.ok(!isRunning());
  });
});
