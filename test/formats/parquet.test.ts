import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { FIXTURES, matches, point, readingProject, rowsOf, survivesDamage, zipOf } from './support';

const bytes = (name) => fs.readFileSync(`${FIXTURES}/parquet/${name}.parquet`);

describe('Parquet', () => {
  for (const [name, count] of Object.entries({ cities: 13, counties: 5 })) {
    it(`gives the verdicts of the GeoJSON for ${name}, in WKB and in GeoArrow`, async () => {
      const p = readingProject('parquet');
      const { digest } = await p.register(`${name}.geojson`);
      for (const file of [`${name}.parquet`, `${name}-geoarrow.parquet`]) {
        assert.deepEqual(await p.verify(file), matches(count));
        assert.equal((await p.register(file, { source: 'copy' })).digest, digest);
      }
    });
  }

  it('has its coordinate system, a second geometry as a property, and row numbers as ids', async () => {
    const { rows, crs, crsDefinition, geometryColumns } = await readingProject('parquet').open('projected.parquet');
    assert.deepEqual(
      [crs, JSON.parse(crsDefinition).type, geometryColumns],
      ['EPSG:2284', 'ProjectedCRS', ['geometry']],
    );
    assert.deepEqual([rows[0].id, Object.keys(rows[0].properties)], [1, ['name', 'fips', 'centre']]);
    assert.equal(rows[0].properties.centre.type, 'Point');
  });

  it('is records where it has no geometry, with every digit of every type', async () => {
    const rows = await rowsOf('a', bytes('types'));
    const columns = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
    assert.deepEqual(columns, {
      text: ['\ufeffZürich', null],
      long: [9007199254740993n, -1],
      float: [0.1, NaN],
      decimal: [-0.5, '12345678901234567890.12'],
      date: ['1899-12-31', null],
      local: ['1970-01-01T00:00:01.000000001', '1969-12-31T23:59:59.999999999'],
      utc: ['1970-01-01T00:00:01.5Z', '1970-01-01T00:00:00Z'],
      time: ['01:02:03', null],
      bytes: ['00FF', ''],
      list: [[1, null], []],
      record: [{ price: 1.1, tags: ['a'] }, null],
      map: [{ k: true }, null],
      lon: [1.5, null],
      lat: [2.5, null],
    });
    const named = await rowsOf('a', bytes('types'), { longitude: 'lon', latitude: 'lat' });
    assert.deepEqual(
      named.map(({ geometry }) => geometry),
      [point(1.5, 2.5), null],
    );
  });

  it('is read under any compression, and from an archive', async () => {
    const forms = [
      ...['gzip', 'brotli', 'lz4', 'none', 'delta'].map(bytes),
      gzipSync(bytes('none')),
      zipOf({ 'a.parquet': bytes('none') }),
    ];
    for (const form of forms) assert.deepEqual(await rowsOf('a', form), Array(3).fill({ name: 'Mill' }));
  });

  it('marks a row whose text is not UTF-8', async () => {
    const changed = Buffer.from(bytes('none').toString('latin1').replaceAll('Mill', 'M\xffll'), 'latin1');
    assert.match((await rowsOf('a', changed))[0].unreadable, /not UTF-8/);
  });

  it('is refused when cut short, or when a page fails its checksum', async () => {
    const whole = bytes('counties');
    for (const length of [6, whole.length / 2, whole.length - 1]) {
      await assert.rejects(rowsOf('a.parquet', whole.subarray(0, length)), /cut short/);
    }
    whole[200] ^= 1;
    await assert.rejects(rowsOf('a.parquet', whole), /a page of "geometry" fails its checksum/);
  });

  it('is refused where a run claims a billion values', async () => {
    // The levels of its one page: three values that are not null.
    const whole = bytes('none');
    whole.write('feffffff07', whole.indexOf('0601', 'hex'), 'hex');
    await assert.rejects(rowsOf('a.parquet', whole), /has more values than it says/);
  });

  it('is refused where a block of differences has no parts', async () => {
    const whole = bytes('delta');
    whole[whole.lastIndexOf('80010403', 'hex') + 2] = 0;
    await assert.rejects(rowsOf('a.parquet', whole), /has more values than it says/);
  });

  for (const name of ['types', 'counties-geoarrow', 'delta']) {
    it(`reads ${name}.parquet with damaged bytes or refuses it`, () => survivesDamage('a.parquet', bytes(name)));
  }
});
