import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { InputError } from '../../src/base/errors';
import { forAll } from '../support/property';
import { collection, counties, featureOf, formatsProject, point, rowsOf, zipOf } from './support';

const TEXT = collection([featureOf({ name: 'Zürich' }, point(1, 2))]);
const WRITTEN = ['a.gpkg', 'a.fgb', 'a.kml', 'a.kmz', 'a.shp.zip', 'a.sqlite', 'a.gml'];

describe('openInput', () => {
  let p;
  const bytes = (name) => fs.readFileSync(p.file(name));
  before(() => {
    p = formatsProject({ 'original.geojson': collection(counties().slice(0, 10)) });
    for (const name of WRITTEN) p.ogr2ogr(`${name} original.geojson`);
    p.write('a.geojson.gz', gzipSync(p.read('original.geojson')));
    p.write('a.topojson', fs.readFileSync(require.resolve('us-atlas/nation-10m.json')));
    p.write('a.esrijson', { features: [1, 2, 3].map((x) => ({ attributes: {}, geometry: { x, y: 2 } })) });
  });

  it('passes JSON through, whatever it is called or packed in', async () => {
    const files = {
      'A.GEOJSON': TEXT,
      'a.txt': `\ufeff${TEXT}`,
      'a.csv': TEXT,
      'a.shp': TEXT,
      'a.download': Buffer.from(TEXT, 'utf16le'),
      'a.json': gzipSync(TEXT),
      'a.zip': zipOf({ 'data/a.geojson': TEXT, 'README.txt': 'Hello' }),
    };
    const folder = formatsProject(files);
    for (const name of Object.keys(files)) assert.equal((await folder.open(name)).text, TEXT, name);
  });

  it('tells other formats by their content too, gzipped or not', async () => {
    for (const name of ['a.gpkg', 'a.fgb', 'a.kml']) {
      const { rows } = await p.open(name);
      assert.equal(rows.length, 10);
      assert.deepEqual(await rowsOf('download.json', bytes(name)), rows);
      assert.deepEqual(await rowsOf(`${name}.GZ`, gzipSync(bytes(name))), rows);
    }
  });

  for (const name of [...WRITTEN, 'a.geojson.gz', 'a.topojson', 'a.esrijson']) {
    it(`registers nothing from ${name} cut short`, () => {
      const whole = bytes(name);
      for (const length of [50, Math.floor(whole.length / 2), whole.length - 20]) {
        p.write(`cut/${name}`, whole.subarray(0, length));
        const { status, stderr } = p.run(`register cut/${name} --source cut`);
        assert.equal(status, 2, `${length} bytes`);
        assert.match(stderr, new RegExp(`^\\S*cut/${name}:.*(cut short|GDAL cannot read it).*\n$`));
      }
      assert.ok(!fs.existsSync(p.file('.fingerprints.jsonl')));
    });
  }

  it('refuses FlatGeobuf that ends between two features', async () => {
    const one = formatsProject({ 'one.geojson': TEXT });
    one.ogr2ogr('a.fgb one.geojson -lco SPATIAL_INDEX=NO');
    const whole = fs.readFileSync(one.file('a.fgb'));
    await assert.rejects(rowsOf('a.fgb', whole.subarray(0, 12 + whole.readUInt32LE(8))), /cut short/);
  });

  for (const name of ['a.gpkg', 'a.fgb', 'a.kml', 'a.shp.zip']) {
    it(`reads ${name} with damaged bytes or refuses it, and never fails otherwise`, () =>
      forAll(
        fc.asyncProperty(
          fc.array(fc.tuple(fc.double({ min: 0, max: 1, noNaN: true }), fc.nat(), fc.nat(255)), { minLength: 1 }),
          async (changes) => {
            const damaged = bytes(name);
            for (const [share, offset, byte] of changes) {
              damaged[(offset + Math.floor(share * 1e6)) % damaged.length] = byte;
            }
            p.write(`damaged/${name}`, damaged);
            await p
              .open(`damaged/${name}`, { mayRunPrograms: false })
              .catch((error) => assert.ok(error instanceof InputError, error));
          },
        ),
        40,
      ));
  }

  it('refuses an empty file and an error page, whatever they are called', async () => {
    for (const name of ['a.geojson', 'a.csv', 'a.kml', 'a.gpkg', 'a.shp', 'a.zip', 'a.gml']) {
      await assert.rejects(rowsOf(name, ''), /the file is empty/);
      await assert.rejects(rowsOf(name, '\n<!DOCTYPE html>\n<html><body>404</body></html>'), /this is an HTML page/);
    }
    await assert.rejects(
      rowsOf('a.geojson', '<?xml version="1.0"?><ows:ExceptionReport/>'),
      /starts with <ExceptionReport>/,
    );
    await assert.rejects(rowsOf('a.gpkg', 'Not found'), /this is not a GeoPackage/);
  });

  it('leaves no file open, whether it reads to the end or refuses', async function () {
    if (!fs.existsSync('/proc/self/fd')) this.skip();
    const count = () => fs.readdirSync('/proc/self/fd').length;
    await p.open('a.gpkg');
    const before = count();
    for (const name of ['a.gpkg', 'a.fgb', 'a.kml', 'a.kmz', 'a.shp.zip', 'a.geojson.gz', 'a.topojson']) {
      await p.open(name);
      await p.open(name, { layer: 'none' }).catch(() => {});
    }
    // Streams close their files a moment after they end.
    for (let tries = 0; count() > before && tries < 100; tries++) await new Promise((wake) => setTimeout(wake, 10));
    assert.ok(count() <= before);
  });

  describe('on a zip archive', () => {
    it('refuses one that unpacks to over 1,000 times its size', async () => {
      await assert.rejects(rowsOf('a.zip', zipOf({ 'a.json': Buffer.alloc(20e6, ' ') })), /limit of 1,000 times/);
    });

    it('refuses an entry that is larger than it declares, or damaged', async () => {
      const changed = (offset) => {
        const zip = zipOf({ 'a.json': TEXT });
        zip.writeUInt32LE(10, zip.indexOf('PK\x01\x02') + offset);
        return zip;
      };
      await assert.rejects(rowsOf('a.zip', changed(24)), /too many bytes/);
      await assert.rejects(rowsOf('a.zip', changed(16)), /"a.json" in the archive is damaged/);
    });

    it('refuses a name that leads out of it, an archive within it, and one with no data', async () => {
      await assert.rejects(rowsOf('a.zip', zipOf({ '../a.json': TEXT })), /invalid relative path/);
      await assert.rejects(rowsOf('a.zip', zipOf({ 'b.zip': zipOf({ 'a.json': TEXT }) })), /archive within an archive/);
      await assert.rejects(rowsOf('a.zip', zipOf({ 'a.pdf': 'x' })), /no file in the archive/);
    });

    it('reads a workbook as one, alone or within an archive', async () => {
      p.ogr2ogr('a.xlsx original.geojson');
      assert.deepEqual((await p.open('a.xlsx', { mayRunPrograms: false })).rows[0], counties()[0].properties);
      assert.deepEqual((await rowsOf('a.zip', zipOf({ 'a.xlsx': bytes('a.xlsx') })))[0], counties()[0].properties);
    });
  });
});
