import assert from 'node:assert/strict';
import fs from 'node:fs';
import initSqlJs from 'sql.js';
import { LayerChoiceError } from '../../src/formats/layers';
import { collection, featureOf, formatsProject, point, zipOf } from './support';

const ROAD = featureOf({ name: 'road' }, point(1, 2));
const RIVER = featureOf({ name: 'river' }, point(3, 4));
const ODD_NAME = 'it\'s "wet"; --';

function geoPackage(features = [ROAD]) {
  const p = formatsProject({ 'roads.geojson': collection(features), 'rivers.geojson': collection([RIVER]) });
  p.ogr2ogr('a.gpkg roads.geojson -lco SPATIAL_INDEX=NO');
  const bytes = () => fs.readFileSync(p.file('a.gpkg'));
  async function execute(sql) {
    const database = new (await initSqlJs()).Database(bytes());
    p.write('a.gpkg', database.run(sql).export());
  }
  return { ...p, bytes, execute, rows: async (options?) => (await p.open('a.gpkg', options)).rows };
}

describe('GeoPackage', () => {
  it('pairs by a row number that is the id field and is omitted from the hash', () => {
    const p = geoPackage();
    p.ogr2ogr('b.gpkg rivers.geojson');
    p.register('a.gpkg', '--id-field', 'fid', '--omit', 'fid');
    assert.deepEqual(p.statuses('b.gpkg'), ['both-changed']);
  });

  it('never chooses among several layers', async () => {
    const p = geoPackage();
    p.ogr2ogr(['-update', 'a.gpkg', 'rivers.geojson', '-nln', ODD_NAME]);
    await assert.rejects(
      p.rows(),
      (error) => error instanceof LayerChoiceError && error.layers.join() === `${ODD_NAME},roads`,
    );
    await assert.rejects(p.rows({ layer: 'rails' }), /there is no layer "rails"; choose one with --layer: /);
    assert.deepEqual(await p.rows({ layer: ODD_NAME }), [{ ...RIVER, id: 1 }]);
    const { status, stderr } = p.run('register a.gpkg --source a');
    assert.equal(status, 2);
    assert.match(stderr, /a\.gpkg: there are 2 layers; choose one with --layer/);

    p.write('all.zip', zipOf({ 'a.gpkg': p.bytes(), 'notes.csv': 'a,b\n1,2\n' }));
    await assert.rejects(p.open('all.zip', { layer: 'a' }), { layers: [`a/${ODD_NAME}`, 'a/roads'] });
    assert.deepEqual((await p.open('all.zip', { layer: 'a/roads' })).rows, [{ ...ROAD, id: 1 }]);
  });

  it('reads each type of column', async () => {
    const p = geoPackage([featureOf({ tags: { a: [1] }, open: false }, point(1, 2))]);
    await p.execute(`ALTER TABLE roads ADD single FLOAT; ALTER TABLE roads ADD photo BLOB; ALTER TABLE roads ADD none TEXT;
      UPDATE roads SET single = ${Math.fround(0.1)}, photo = x'00ff'`);
    assert.deepEqual((await p.rows())[0].properties, {
      tags: { a: [1] },
      open: false,
      single: 0.1,
      photo: '00FF',
      none: null,
    });
  });

  it('loses nothing of a text', async () => {
    const p = geoPackage([ROAD, ROAD, ROAD]);
    await p.execute(
      "UPDATE roads SET name = CAST(CASE fid WHEN 1 THEN x'610062' WHEN 2 THEN x'' ELSE x'e9' END AS TEXT)",
    );
    const [withZero, empty, latin1] = await p.rows();
    assert.deepEqual([withZero.properties, empty.properties], [{ name: 'a\0b' }, { name: '' }]);
    assert.match(latin1.unreadable, /not UTF-8/);
  });

  it('matches a source whose id GDAL has made the key of the table', () => {
    const p = geoPackage([featureOf({ id: 17, name: 'road' }, point(1, 2))]);
    p.register('roads.geojson');
    assert.deepEqual(p.statuses('a.gpkg'), ['match']);
  });

  it('reads a table with no geometry', async () => {
    const p = geoPackage();
    p.ogr2ogr('table.gpkg roads.geojson -nlt NONE');
    assert.deepEqual(p.signatures('table.gpkg'), (p.write('a.json', [ROAD.properties]), p.signatures('a.json')));
  });

  it('marks a curve and a damaged geometry, and reads the rest', async () => {
    const p = formatsProject({ 'in.csv': 'a,WKT\nb,"CIRCULARSTRING (0 0,1 1,2 0)"\nc,POINT EMPTY\n' });
    p.ogr2ogr('curves.gpkg in.csv');
    const [curve, empty] = (await p.open('curves.gpkg')).rows;
    assert.deepEqual(
      [curve.unreadable, empty.geometry],
      ['the geometry is a CircularString, which GeoJSON cannot hold', point()],
    );
    const damaged = geoPackage([ROAD, RIVER]);
    await damaged.execute('UPDATE roads SET geom = substr(geom, 1, 20) WHERE fid = 1');
    assert.deepEqual(
      (await damaged.rows()).map(({ unreadable }) => unreadable),
      ['the geometry is damaged', undefined],
    );
  });

  it('reads a file in write-ahead mode, unless its log holds edits', async () => {
    const p = geoPackage();
    p.write('a.gpkg', p.bytes().fill(2, 18, 20));
    p.write('a.gpkg-wal', '');
    const before = fs.readdirSync(p.folder);
    assert.deepEqual(await p.rows(), [{ ...ROAD, id: 1 }]);
    assert.deepEqual(fs.readdirSync(p.folder), before);
    p.write('a.gpkg-wal', Buffer.alloc(5000, 1));
    await assert.rejects(p.rows(), /latest edits may be in the -wal file/);
  });

  it('reads only the pages that it needs, from a file too large for memory', async function () {
    if (process.platform === 'win32') this.skip();
    const p = geoPackage();
    fs.truncateSync(p.file('a.gpkg'), 5 * 1024 ** 3);
    assert.deepEqual(await p.rows(), [{ ...ROAD, id: 1 }]);
  });
});
