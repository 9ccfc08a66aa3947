import assert from 'node:assert/strict';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describeReading } from '../../src/formats/describe';
import { forAll } from '../support/property';
import { featureOf, formatsProject, matches, point, readingProject, rowsOf } from './support';

const open = (content, options?) => formatsProject({ 'a.csv': content }).open('a.csv', options);
const csv = (content, options?) => rowsOf('a.csv', content, options);

describe("a table's header", () => {
  it('is its first line, whatever geometry the cells below it hold', async () => {
    const p = readingProject('csv-point-as-header');
    assert.deepEqual((await p.register('a.csv')).fields, ['name', 'status']);
    assert.deepEqual(await p.verify('moved.csv'), ['geometry-changed', 'match', 'match']);
    assert.deepEqual(await p.verify('sorted.csv'), matches(3));
    await p.register('blanks.csv');
    assert.deepEqual(await p.verify('blanks-edited.csv'), ['unknown', 'unknown', ...matches(3)]);
  });

  it('is its first line where a column has no name', async () => {
    const p = readingProject('csv-header');
    assert.deepEqual((await p.register('last-unnamed.csv')).fields, ['field_3', 'id', 'name']);
    assert.ok(!(await p.verify('edited.csv')).includes('match'));
    assert.deepEqual((await p.open('r-table.tsv')).rows[0], { field_1: '1', name: 'Mill', depth: '3' });
    assert.deepEqual((await csv('a,b,\nx,y,z\nu,v,w\n'))[0], { a: 'x', b: 'y', field_3: 'z' });
  });

  it('is never a row of data, so that no row is lost', () => {
    const cell = fc.constantFrom('', '1', '2.5', 'Mill', 'POINT (1 2)', 'open');
    const names = fc.constantFrom('a,b,c', 'a,b,', ',b,c', 'name,where,n');
    const rows = fc.array(
      fc.tuple(cell, cell).map((cells) => `7,${cells.join()}`),
      { minLength: 1 },
    );
    return forAll(
      fc.asyncProperty(names, rows, async (header, lines) => {
        assert.equal((await csv([header, ...lines, ''].join('\n'))).length, lines.length);
      }),
      100,
    );
  });

  it('is found below several lines of preamble', async () => {
    const text = 'Source,Census\n\nUpdated,2024\n\nname,2019,2020,2021,2022\nA,1,2,3,4\nB,1,2,3,4\n';
    assert.deepEqual(
      (await csv(text)).map(({ name }) => name),
      ['A', 'B'],
    );
  });
});

describe("a table's geometry", () => {
  it('is found as portals write it', async () => {
    const p = readingProject('csv-portals');
    await p.register('a.geojson');
    for (const name of ['pair.csv', 'xcoord.csv', 'census.tsv', 'multipolygon.csv']) {
      assert.deepEqual(await p.verify(name), ['match'], name);
    }
    assert.deepEqual(await p.verify('json-cell.csv'), ['match extra-fields']);
  });

  it('is GeoJSON in a cell', async () => {
    const p = readingProject('geojson-in-csv');
    await p.register('a.geojson');
    for (const options of [{}, { wkt: 'geometry' }]) assert.deepEqual(await p.verify('b.csv', options), matches(6));
    assert.match((await csv('g\n"{""a"":1}"\n', { wkt: 'g' }))[0].unreadable, /not a GeoJSON geometry/);
  });

  it('is the first of two columns of WKT, and the second counts as text', async () => {
    const p = readingProject('second-geometry');
    await p.register('a.csv');
    assert.deepEqual(await p.verify('b.csv'), ['properties-changed']);
  });

  it('is a pair only where its order is known', async () => {
    const geometryOf = async (name, cell, options?) => (await csv(`a,${name}\nb,"${cell}"\n`, options))[0].geometry;
    assert.deepEqual(await geometryOf('lat_lng', '48.5 2.5'), point(2.5, 48.5));
    assert.deepEqual(await geometryOf('LonLat', '2.5,48.5'), point(2.5, 48.5));
    assert.deepEqual(await geometryOf('location', '[2.5, 48.5]'), point(2.5, 48.5));
    assert.deepEqual(await geometryOf('at', '2.5,48.5', { longitude: 'at' }), point(2.5, 48.5));
    assert.deepEqual(await geometryOf('at', '48.5,2.5', { latitude: 'at' }), point(2.5, 48.5));
    const { rows, warnings } = await open('a,coordinates\nb,"2.5,48.5"\n');
    assert.deepEqual(rows, [{ a: 'b', coordinates: '2.5,48.5' }]);
    assert.match(warnings.join(), /"coordinates" holds positions, name it with --latitude or --longitude/);
  });

  it('is not words, and names the flags for columns that may be coordinates', async () => {
    assert.deepEqual((await readingProject('csv-not-places').open('words.csv')).rows, [
      { id: '1', x: 'red', y: 'blue' },
    ]);
    assert.deepEqual(await csv('a,b\nc,Point (north)\n'), [{ a: 'c', b: 'Point (north)' }]);
    for (const header of ['site_lat,site_lon', 'UTM_X,UTM_Y', 'Easting,Northing']) {
      assert.match((await open(`${header}\n1,2\n`)).warnings.join(), /give --longitude and --latitude/);
    }
  });

  it('is none where the user says so, in every check against that source', async () => {
    const p = readingProject('csv-not-places');
    await p.register('a.csv', { noGeometry: true });
    assert.deepEqual([await p.verify('a.csv'), await p.verify('b.csv')], [['match'], ['unknown']]);
    await assert.rejects(p.open('a.csv', { noGeometry: true, wkt: 'x' }), /give either/);
  });

  it('is named in the line that says how the table was read', async () => {
    const translated = await open('n;x;y\na;1,5;2,5\n');
    assert.equal(
      describeReading({ translated }, { crs: 'OGC:CRS84', hasGeometry: true }),
      'Read as CSV, with decimal commas, geometry from "x" and "y", in OGC:CRS84',
    );
  });

  it('has the coordinate system that its cells name, and a warning if they disagree', async () => {
    assert.equal((await readingProject('crs-unread').open('ewkb.csv')).crs, 'EPSG:27700');
    const { warnings } = await open('wkt\nSRID=2263;POINT(1 2)\nSRID=3857;POINT(1 2)\n');
    assert.match(warnings.join(), /some rows are in EPSG:3857 and others in EPSG:2263/);
  });
});

describe('the encoding that the user names', () => {
  it('is used for CSV, JSON and KML, unless a byte-order mark says otherwise', async () => {
    const texts = {
      'a.csv': 'n\nŁódź\n',
      'a.json': '{"n":"Łódź"}',
      'a.kml': '<Placemark><name>Łódź</name></Placemark>',
    };
    for (const [name, text] of Object.entries(texts)) {
      for (const bytes of [iconv.encode(text, 'cp1250'), `\ufeff${text}`]) {
        const opened = await formatsProject({ [name]: bytes }).open(name, { encoding: 'Windows-1250' });
        assert.deepEqual([opened.text.includes('"Łódź"'), opened.warnings], [true, []], name);
      }
    }
  });

  it('is refused if it is unknown or does not fit', async () => {
    await assert.rejects(csv('a\nb\n', { encoding: 'Klingon' }), /"Klingon" that --encoding names is not known/);
    await assert.rejects(csv(Buffer.from('a\n\x81', 'latin1'), { encoding: 'shift-jis' }), /cannot be read in/);
  });
});

describe('records with fields of geometry', () => {
  const json = (records, options) => rowsOf('a.json', JSON.stringify(records), options);

  it('are features when the options name the fields', async () => {
    const records = [
      { n: 1, Lon: 1.5, Lat: '2' },
      { n: 2, Lon: null },
      { n: 3, Lon: 'east', Lat: 1 },
    ];
    const [first, second, third] = await json(records, { longitude: 'lon', latitude: 'lat' });
    assert.deepEqual([first, second], [featureOf({ n: 1 }, point(1.5, 2)), featureOf({ n: 2 }, null)]);
    assert.match(third.unreadable, /"east", which is not a number/);
    assert.deepEqual(await json({ rows: [{ geometry: point(1, 2) }] }, { at: '/rows', wkt: 'geometry' }), [
      featureOf({}, point(1, 2)),
    ]);
  });

  it('keep a nested position as a property too', async () => {
    const record = { place: { at: [1, 2] } };
    assert.deepEqual(await json([record], { longitude: '/place/at/0', latitude: '/place/at/1' }), [
      featureOf(record, point(1, 2)),
    ]);
  });

  it('are refused if none has such a field, while GeoJSON passes as it is', async () => {
    await assert.rejects(json([{ a: 1 }], { wkt: 'b' }), /no record has the field "b"/);
    const text = JSON.stringify(featureOf({}, point(1, 2)));
    assert.equal((await formatsProject({ 'a.json': text }).open('a.json', { wkt: 'b' })).text, text);
  });

  it('may be the rows of a table in any format', async () => {
    const p = formatsProject({ 'a.csv': 'type,e,n\nmill,1.5,2\n' });
    for (const name of ['a.dbf', 'a.gpkg']) {
      p.ogr2ogr(`${name} a.csv`);
      const [{ properties, geometry }] = (await p.open(name, { longitude: 'e', latitude: 'n' })).rows;
      assert.deepEqual([properties, geometry], [{ type: 'mill' }, point(1.5, 2)], name);
    }
  });
});
