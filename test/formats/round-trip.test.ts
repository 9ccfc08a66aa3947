import assert from 'node:assert/strict';
import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { variants } from '../support/variants';
import { borders, cities, collection, counties, featureOf, formatsProject, point, zipOf } from './support';

const WKT = '-lco GEOMETRY=AS_WKT --config OGR_WKT_PRECISION 17';
// GDAL writes 64-bit integers to these as doubles unless it is told otherwise.
const BIG_AS_TEXT = '-mapFieldType Integer64=String';
const EVEN_IF_INVALID = '--config LIBKML_STRICT_COMPLIANCE FALSE';

/** Each format's extension, how GDAL is to write it, and whether it keeps every type. */
const FORMATS = [
  ['geojsonl', '-lco COORDINATE_PRECISION=15', 'typed'],
  ['shp', '-lco ENCODING=UTF-8', 'typed'],
  ['shp.zip', '-lco ENCODING=UTF-8', 'typed'],
  ['gpkg', '', 'typed'],
  ['sqlite', '-dsco SPATIALITE=YES', 'typed'],
  ['csv', WKT, 'untyped'],
  ['tsv', `-f CSV ${WKT} -lco SEPARATOR=TAB`, 'untyped'],
];

describe('real data in each format, as GDAL writes it', () => {
  for (const [name, make] of variants(Object.entries({ cities, counties, borders }), ([set]) => set !== 'borders')) {
    describe(name, () => {
      let p, features, expected;
      before(() => {
        features = make();
        p = formatsProject({ 'original.geojson': collection(features) });
        expected = { typed: p.signatures('original.geojson'), untyped: p.signatures('original.geojson', '--coerce') };
        assert.ok(expected.typed.length > 100);
      });

      function assertMatchesBothWays(file) {
        const allMatch = features.map(() => 'match');
        p.register('original.geojson');
        assert.deepEqual(p.statuses(file), allMatch);
        p.register(file);
        assert.deepEqual(p.statuses('original.geojson'), allMatch);
      }

      for (const [extension, options, typing] of FORMATS) {
        it(`gives the GeoJSON's signatures as .${extension}`, () => {
          // GDAL's CSV driver writes a folder unless the name ends in .csv.
          const written = extension === 'tsv' ? 'tabs.csv' : `copy.${extension}`;
          p.ogr2ogr(`${written} original.geojson ${options}`.trim());
          fs.renameSync(p.file(written), p.file(`copy.${extension}`));
          assert.deepEqual(p.signatures(`copy.${extension}`), expected[typing]);
          if (name === 'cities') assertMatchesBothWays(`copy.${extension}`);
        });
      }

      for (const [file, driver] of [
        ['copy.kml', 'KML'],
        ['lib.kml', 'LIBKML'],
        ['copy.kmz', 'LIBKML'],
      ]) {
        it(`gives the GeoJSON's signatures as ${file}, written by ${driver}`, () => {
          p.ogr2ogr(`-f ${driver} ${file} original.geojson ${BIG_AS_TEXT} ${EVEN_IF_INVALID}`);
          assert.deepEqual(p.signatures(file, '--coerce'), expected.untyped);
          assert.deepEqual(p.signatures(file, '--omit', 'big'), p.signatures('original.geojson', '--omit', 'big'));
        });
      }

      it("gives the GeoJSON's signatures as FlatGeobuf, with an index and without", () => {
        // GDAL 3.6 leaves out a feature with no geometry, and has no dates without a time.
        p.write('located.geojson', collection(features.filter(({ geometry }) => geometry)));
        for (const index of ['YES', 'NO']) {
          p.ogr2ogr(`${index}.fgb located.geojson -lco SPATIAL_INDEX=${index} -oo DATE_AS_STRING=YES`);
          assert.deepEqual(p.signatures(`${index}.fgb`), p.signatures('located.geojson'));
        }
      });

      it("gives the GeoJSON's signatures gzipped", () => {
        p.write('copy.geojson.gz', gzipSync(p.read('original.geojson')));
        assert.deepEqual(p.signatures('copy.geojson.gz'), expected.typed);
      });
    });
  }

  it('has holes and islands among the counties', () => {
    const geometries = counties().map(({ geometry }) => geometry);
    assert.ok(geometries.some(({ type, coordinates }) => type === 'Polygon' && coordinates.length > 2));
    assert.ok(geometries.some(({ type }) => type === 'MultiPolygon'));
  });

  it('matches counties in a File Geodatabase, loose or zipped, when its grid is fine enough', () => {
    const p = formatsProject({ 'original.geojson': collection(counties()) });
    p.ogr2ogr('-f OpenFileGDB copy.gdb original.geojson -nlt MULTIPOLYGON -lco XYSCALE=1e13');
    assert.deepEqual(p.signatures('copy.gdb'), p.signatures('original.geojson'));
    const parts = fs.readdirSync(p.file('copy.gdb')).map((name) => `copy.gdb/${name}`);
    p.write('copy.zip', zipOf(Object.fromEntries(parts.map((name) => [name, fs.readFileSync(p.file(name))]))));
    assert.deepEqual(p.signatures('copy.zip'), p.signatures('original.geojson'));
    p.register('copy.gdb');
    assert.deepEqual([...new Set(p.statuses('original.geojson'))], ['match']);
  });

  it("gives the GeoJSON's signatures for TopoJSON as its publisher wrote it", () => {
    const topology = require.resolve('us-atlas/states-10m.json');
    const { feature } = require('topojson-client');
    const p = formatsProject({ 'states.geojson': feature(require(topology), 'states') });
    assert.deepEqual(p.signatures(topology, '--layer', 'states'), p.signatures('states.geojson'));
  });

  it('matches cities in columns of X, Y and Z', () => {
    const p = formatsProject({ 'original.geojson': collection(cities()) });
    p.ogr2ogr('copy.csv original.geojson -lco GEOMETRY=AS_XYZ');
    assert.deepEqual(p.signatures('copy.csv'), p.signatures('original.geojson', '--coerce'));
  });

  it('reads each format that is one stream from standard input', () => {
    const p = formatsProject({ 'original.geojson': collection(counties()) });
    for (const [file, options] of [['a.gpkg'], ['a.fgb'], ['a.shp.zip'], ['a.kml'], ['a.csv', WKT]]) {
      p.ogr2ogr(`${file} original.geojson ${options ?? ''}`.trim());
      const piped = p.run('signatures -', { input: fs.readFileSync(p.file(file)) });
      assert.deepEqual(piped, p.run(`signatures ${file}`));
      assert.equal(piped.status, 0);
    }
  });
});

describe('what a format loses', () => {
  const HERE = point(1, 2);
  const line = (...coordinates) => ({ type: 'LineString', coordinates });
  const ring = (...positions) => [...positions, positions[0]];
  const LOSSES = [
    ['a Shapefile has no time of day', 'shp', { at: '2020-01-02T03:04:05Z' }, HERE, 'properties-changed'],
    ['a Shapefile cuts text at 254 bytes', 'shp', { text: 'x'.repeat(300) }, HERE, 'properties-changed'],
    ['a Shapefile rounds to 15 decimals', 'shp', { ratio: 1 / 3 }, HERE, 'properties-changed'],
    ['a Shapefile holds an object as text', 'shp', { tags: { a: 1 } }, HERE, 'properties-changed'],
    ['GDAL writes true to a Shapefile as 1', 'shp', { open: true }, HERE, 'properties-changed'],
    ["a Shapefile's code page lacks a letter", 'shp', { name: 'Łódź' }, HERE, 'properties-changed'],
    ['GDAL writes a 64-bit integer to KML as a double', 'kml', { big: 2n ** 53n + 1n }, HERE, 'properties-changed'],
    ['GDAL writes true to KML as 1', 'kml', { open: true }, HERE, 'properties-changed'],
    ['GDAL writes 15 digits to CSV', 'csv', { ratio: 1 / 3 }, HERE, 'properties-changed'],
    ['a GeoPackage holds a list as text', 'gpkg', { list: [1, 2] }, HERE, 'properties-changed'],
    ['a Shapefile pads text with spaces', 'shp', { name: 'a ' }, HERE, 'properties-changed'],
    ['a File Geodatabase adds a time to a date', 'gdb', { day: '2020-01-02' }, HERE, 'properties-changed'],
    [
      'a Shapefile cannot tell an island with no area from a hole',
      'shp',
      { name: 'a' },
      { type: 'MultiPolygon', coordinates: [[ring([0, 0], [0, 9], [9, 0])], [ring([1, 1], [2, 2], [1, 1])]] },
      'geometry-changed',
    ],
    [
      'KML has no collection of parts of one type',
      'kml',
      { name: 'a' },
      { type: 'GeometryCollection', geometries: [line([1, 2], [3, 4]), line([5, 6], [7, 8])] },
      'geometry-changed',
    ],
  ];

  for (const [title, extension, properties, geometry, status] of LOSSES) {
    it(`is ${status} where ${title}`, () => {
      const p = formatsProject({ 'original.geojson': collection([featureOf(properties, geometry)]) });
      p.ogr2ogr(`copy.${extension} original.geojson${extension === 'csv' ? ` ${WKT}` : ''}`);
      p.register('original.geojson');
      assert.deepEqual(p.statuses(`copy.${extension}`), [status]);
    });
  }

  it('is geometry-changed where the grid of a TopoJSON or a File Geodatabase is too coarse', () => {
    const objects = { a: { ...point(333, 667), properties: { name: 'a' } } };
    const p = formatsProject({
      'original.geojson': collection([featureOf({ name: 'a' }, point(1 / 3, 2 / 3))]),
      'copy.topojson': { type: 'Topology', transform: { scale: [0.001, 0.001], translate: [0, 0] }, objects, arcs: [] },
    });
    p.ogr2ogr('copy.gdb original.geojson -lco XYSCALE=1000');
    p.register('original.geojson');
    assert.deepEqual(p.statuses('copy.topojson', 'copy.gdb'), ['geometry-changed', 'geometry-changed']);
  });

  it('is nothing for booleans, times, objects and every digit in GeoPackage and FlatGeobuf', () => {
    const properties = { open: true, at: '2020-01-02T03:04:05.678Z', ratio: 0.1 + 0.2, least: -(2n ** 63n) + 1n };
    const geometry = { type: 'GeometryCollection', geometries: [point(0.1 + 0.2, 1 / 3), line([1, 2], [3, 4])] };
    const p = formatsProject({ 'original.geojson': collection([featureOf(properties, geometry)]) });
    p.register('original.geojson', '--precision', 'exact');
    for (const file of ['copy.gpkg', 'copy.fgb']) {
      p.ogr2ogr(`${file} original.geojson`);
      assert.deepEqual(p.statuses(file), ['match'], file);
    }
  });
});
