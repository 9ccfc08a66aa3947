import assert from 'node:assert/strict';
import fs from 'node:fs';
import { collection, featureOf, formatsProject, point, zipOf, readingProject } from './support';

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

/** A table of one record. Each field is its name, its type and its bytes as Latin-1. */
function dbfOf(...fields) {
  const header = Buffer.alloc(32 * (fields.length + 1));
  const record = Buffer.from(` ${fields.map(([, , value]) => value).join('')}`, 'latin1');
  header.writeUInt32LE(1, 4);
  header.writeUInt16LE(header.length + 1, 8);
  header.writeUInt16LE(record.length, 10);
  fields.forEach(([name, type, value], index) => {
    header.write(name.padEnd(11, '\0') + type, 32 * (index + 1));
    header.writeUInt16LE(value.length, 32 * (index + 1) + 16);
  });
  return Buffer.concat([header, Buffer.from('\r'), record]);
}

describe('dBASE tables as programs write them', () => {
  const open = (files, options?) => formatsProject(files).open('a.dbf', options);

  it('leaves out a character that was cut, with a warning', async () => {
    const { rows, warnings } = await readingProject('dbf-cut-character').open('a.shp');
    assert.deepEqual(rows[0].properties, { name: 'Mühlenst' });
    assert.match(warnings.join(), /a text in "name" was cut within a character/);
    assert.deepEqual((await open({ 'a.dbf': dbfOf(['a', 'C', '\x93\x8c\x8b']), 'a.cpg': 'SJIS' })).rows, [{ a: '東' }]);
    assert.deepEqual((await open({ 'a.dbf': dbfOf(['a', 'C', '\xc3\xbc\xc3']) })).rows, [{ a: 'ü' }]);
    assert.deepEqual((await open({ 'a.dbf': dbfOf(['a', 'C', 'Caf\xe9']) })).rows, [{ a: 'Café' }]);
  });

  it('makes a repeated name distinct, with a warning', async () => {
    const { rows, warnings } = await readingProject('dbf-duplicate-names').open('a.shp');
    assert.deepEqual(rows[0].properties, { POPULATION: 1, POPULATION_2: 2 });
    assert.match(warnings.join(), /the later one is read as "POPULATION_2"/);
  });

  it("reads padded text as GDAL does, wide text, and FoxPro's numbers", async () => {
    const table = dbfOf(
      ['a', 'C', '  Mill '],
      ['b', 'C', 'Well\0old'],
      ['c', 'C', 'x'.repeat(300)],
      ['d', 'I', '\xfe\xff\xff\xff'],
    );
    assert.deepEqual((await open({ 'a.dbf': table })).rows, [{ a: 'Mill', b: 'Well', c: 'x'.repeat(300), d: -2 }]);
  });

  it('reads memos from each kind of file, and warns where there is none', async () => {
    const table = dbfOf(['note', 'M', '         1'], ['none', 'M', '          ']);
    const memos = (start, memo) => Buffer.from(start.padEnd(512, '\0') + memo, 'latin1');
    for (const files of [
      { 'a.dbt': memos('', 'Long text\x1a\x1a') },
      { 'a.DBT': memos('', '\xff\xff\x08\0\x11\0\0\0Long textjunk') },
      { 'a.fpt': memos('\0\0\0\0\0\0\x02\0', '\0\0\0\x01\0\0\0\x09Long textjunk') },
    ]) {
      assert.deepEqual((await open({ 'a.dbf': table, ...files })).rows, [{ note: 'Long text', none: null }]);
    }
    assert.match((await open({ 'a.dbf': table, 'a.dbt': memos('', 'Long') })).rows[0].unreadable, /cut short/);
    assert.match((await open({ 'a.dbf': table })).warnings.join(), /only their numbers are signed/);
  });

  it('knows the usual spellings of an encoding, and lets the user overrule them', async () => {
    const table = dbfOf(['a', 'C', '\xa3a ']);
    for (const cpg of [
      'ISO 8859-2',
      '88592',
      '8859-2',
      '28592',
      'Windows 1250',
      'CP-1250',
      'win1250',
      'LDID/200',
      'latin2',
    ]) {
      assert.deepEqual((await open({ 'a.dbf': table, 'a.cpg': cpg })).rows, [{ a: 'Ła' }], cpg);
    }
    assert.deepEqual((await open({ 'a.dbf': table, 'a.cpg': 'System' })).rows, [{ a: '£a' }]);
    assert.deepEqual((await open({ 'a.dbf': table, 'a.cpg': 'UTF 8' }, { encoding: '1250' })).rows, [{ a: 'Ła' }]);
  });

  it("has the coordinate system in a .prj of Arc/Info's, and never takes an unknown one for CRS84", async () => {
    const p = readingProject('crs-unread');
    assert.equal((await p.register('old.shp')).crs, 'EPSG:26910');
    for (const [prj, crs] of [
      ['Projection GEOGRAPHIC\r\nDatum NAD27\r\nUnits DD', 'EPSG:4267'],
      ['Projection UTM\nZone 33\nDatum WGS84\nYshift 10000000.0', 'EPSG:32733'],
      ['Projection STATEPLANE\nFipszone 3104\nParameters\n', 'Projection STATEPLANE Fipszone 3104'],
      ['EPSG:2263\n', 'EPSG:2263'],
    ]) {
      p.write('old.prj', prj);
      assert.equal((await p.register('old.shp')).crs, crs);
    }
  });
});
