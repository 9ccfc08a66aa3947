import assert from 'node:assert/strict';
import fs from 'node:fs';
import { collection, featureOf, formatsProject, point, zipOf } from './support';

const PARTS = ['shp', 'shx', 'dbf', 'prj'];
const HEADER_BYTES = 100;

function shapefile(names, options = '') {
  const features = names.map((name, index) => featureOf({ name }, point(index, 1)));
  const p = formatsProject({ 'original.geojson': collection(features) });
  p.ogr2ogr(`a.shp original.geojson ${options}`.trim());
  const bytes = (part) => fs.readFileSync(p.file(`a.${part}`));
  const edit = (part, change) => p.write(`a.${part}`, change(bytes(part)));
  const rows = async (name = 'a.shp', options?) => (await p.open(name, options)).rows;
  return { ...p, features, bytes, edit, rows };
}

describe('Shapefile', () => {
  it('reads text in the code page that the .cpg names, however it is spelt', async () => {
    const p = shapefile(['Москва'], '-lco ENCODING=CP1251');
    for (const cpg of ['CP1251', '1251\r\n', 'ANSI 1251', '\ufeffwindows-1251']) {
      p.write('a.cpg', cpg);
      assert.deepEqual(await p.rows(), p.features, cpg);
    }
    p.write('a.cpg', 'UTF-8');
    assert.match((await p.rows())[0].unreadable, /not UTF-8/);
    p.write('a.cpg', 'Klingon');
    await assert.rejects(p.rows(), /names the encoding "Klingon"/);
  });

  it('reads the shapes of the file that was named, and not of a .shp beside it', async () => {
    const p = shapefile(['a']);
    const moved = p.bytes('shp');
    moved.writeDoubleLE(7, moved.length - 16);
    p.write('a.new', moved);
    assert.deepEqual(await p.rows('a.new'), [featureOf({ name: 'a' }, point(7, 1))]);
  });

  it("reads text by the table's language driver where there is no .cpg", async () => {
    const p = shapefile(['Łódź'], '-lco ENCODING=LDID/200');
    assert.deepEqual(await p.rows(), p.features);
  });

  it('reads unmarked text as UTF-8, or else as Windows-1252 with a warning', async () => {
    for (const [encoding, warnings] of [
      ['UTF-8', 0],
      ['CP1252', 1],
    ]) {
      const p = shapefile(['€ été', 'Zürich'], `-lco ENCODING=${encoding}`);
      fs.rmSync(p.file('a.cpg'));
      const opened = await p.open('a.shp');
      assert.deepEqual([opened.rows, opened.warnings.length], [p.features, warnings]);
    }
  });

  it('opens by any part, in any letter case, by its folder, and with no .shx', async () => {
    const p = shapefile(['a', 'b']);
    for (const part of ['shp', 'dbf']) p.write(`Mes données/É.${part.toUpperCase()}`, p.bytes(part));
    for (const name of ['a.dbf', 'a.prj', 'Mes données/É.SHP', 'Mes données']) {
      assert.deepEqual(await p.rows(name), p.features);
    }
  });

  it('reads a .dbf alone as records, and refuses a .shp alone', async () => {
    const p = shapefile(['a']);
    p.write('table.dbf', p.bytes('dbf'));
    p.write('lonely.shp', p.bytes('shp'));
    assert.deepEqual(await p.rows('table.dbf'), [{ name: 'a' }]);
    await assert.rejects(p.rows('lonely.shp'), /no \.dbf beside it/);
  });

  it('leaves out a deleted record with its shape', async () => {
    const p = shapefile(['a', 'b']);
    p.edit('dbf', (dbf) => dbf.fill('*', dbf.readUInt16LE(8), dbf.readUInt16LE(8) + 1));
    assert.deepEqual(await p.rows(), p.features.slice(1));
  });

  it('reads the shape that the .shx points to, and not the one that an edit left behind', async () => {
    const p = shapefile(['a', 'b']);
    const shp = p.bytes('shp');
    const moved = Buffer.from(shp.subarray(HEADER_BYTES, HEADER_BYTES + 28));
    moved.writeDoubleLE(9, 12);
    p.write('a.shp', Buffer.concat([shp, moved]));
    p.edit('shx', (shx) => (shx.writeUInt32BE(shp.length / 2, HEADER_BYTES), shx));
    assert.deepEqual(await p.rows(), [featureOf({ name: 'a' }, point(9, 1)), p.features[1]]);
  });

  it('refuses parts that have different numbers of records', async () => {
    const p = shapefile(['a', 'b']);
    p.write('a.dbf', shapefile(['a']).bytes('dbf'));
    await assert.rejects(p.rows(), /the \.dbf has 1 record and the \.shp has more/);
    p.write('a.dbf', shapefile(['a', 'b', 'c']).bytes('dbf'));
    await assert.rejects(p.rows(), /the \.shp has fewer/);
  });

  it('refuses each part cut short', async () => {
    const p = shapefile(['a', 'b']);
    for (const part of ['shp', 'shx', 'dbf']) {
      const whole = p.bytes(part);
      for (const length of [20, whole.length - 8]) {
        p.write(`a.${part}`, whole.subarray(0, length));
        await assert.rejects(p.rows(), new RegExp(`the .${part} ends early`));
      }
      p.write(`a.${part}`, whole);
    }
  });

  it('takes no measure for a height', async () => {
    const p = formatsProject({ 'in.csv': 'a,WKT\nb,"LINESTRING ZM (1 2 3 4,5 6 7 8)"\n' });
    for (const [dimensions, first] of [
      ['XYM', [1, 2]],
      ['XYZM', [1, 2, 3]],
    ]) {
      p.ogr2ogr(`${dimensions}.shp in.csv -dim ${dimensions}`);
      assert.deepEqual((await p.open(`${dimensions}.shp`)).rows[0].geometry.coordinates[0][0], first);
    }
  });

  it('is one layer of an archive that holds several', async () => {
    const [roads, rivers] = [shapefile(['road']), shapefile(['river'])];
    const files = PARTS.flatMap((part) => [
      [`data/roads.${part}`, roads.bytes(part)],
      [`data/rivières.${part.toUpperCase()}`, rivers.bytes(part)],
      [`__MACOSX/data/._roads.${part}`, 'resource fork'],
    ]);
    roads.write('all.zip', zipOf({ ...Object.fromEntries(files), 'README.txt': 'Hello, reader' }));
    await assert.rejects(roads.rows('all.zip'), { layers: ['rivières', 'roads'] });
    assert.deepEqual(await roads.rows('all.zip', { layer: 'Rivières' }), rivers.features);
  });
});
