import assert from 'node:assert/strict';
import { toText } from '../../src/json/parse';
import { cities, collection, counties, featureOf, formatsProject, point, rowsOf } from './support';

const open = (value, options?) => formatsProject({ 'a.json': toText(value) }).open('a.json', options);

describe('JSON that is converted', () => {
  const topology = (layer) => `{"type":"Topology","arcs":[],"objects":{"a":${layer}}}`;
  const geometries = async (text) => (await rowsOf('a.json', text)).map(({ geometry }) => geometry);
  const [here, there] = [point(1, 1), point(2, 2)].map((geometry) => JSON.stringify(geometry));

  it('is refused where a layer has two lists, of which others would read the last', async () => {
    const layer = `{"type":"GeometryCollection","geometries":[${here}],"geometries":[${there}]}`;
    await assert.rejects(geometries(topology(layer)), /"geometries" is given twice/);
  });

  it('does not take a foreign member for the list of a layer', async () => {
    assert.deepEqual(await geometries(topology(toText({ ...point(2, 2), geometries: [point(1, 1)] }))), [point(2, 2)]);
  });

  it('has doubles for ordinates, however long', async () => {
    const long = '9007199254740993';
    const esri = (geometry) => `{"features":[{"attributes":{},"geometry":${geometry}}]}`;
    for (const text of [
      topology(`{"type":"MultiPoint","coordinates":[[${long},2]]}`),
      esri(`{"points":[[${long},2]]}`),
      esri(`{"x":${long},"y":2}`),
    ]) {
      assert.deepEqual((await geometries(text))[0].coordinates.flat().map(Number), [2 ** 53, 2]);
    }
  });
});

describe('Esri JSON', () => {
  const geometryOf = async (geometry, members = {}) =>
    (await open({ ...members, features: [{ attributes: {}, geometry }] })).rows[0];

  it('gives the signatures of real counties, as GDAL also reads them', () => {
    const isClockwise = (ring) =>
      ring.slice(1).reduce((sum, [x, y], i) => sum + (x - ring[i][0]) * (y + ring[i][1]), 0) > 0;
    const wound = (ring, index) => (isClockwise(ring) === (index === 0) ? ring : ring.toReversed());
    const features = counties().map(({ properties, geometry: { type, coordinates } }) => ({
      attributes: properties,
      geometry: { rings: (type === 'Polygon' ? [coordinates] : coordinates).flatMap((rings) => rings.map(wound)) },
    }));
    const fields = ['name', 'fips'].map((name) => ({ name, type: 'esriFieldTypeString' }));
    const p = formatsProject({
      'original.geojson': collection(counties()),
      'esri.json': { geometryType: 'esriGeometryPolygon', fields, features },
    });
    assert.deepEqual(p.signatures('esri.json'), p.signatures('original.geojson'));
    p.ogr2ogr('gdal.gpkg esri.json');
    assert.deepEqual(p.signatures('esri.json'), p.signatures('gdal.gpkg'));
  });

  it('gives the signatures of real cities, with its fields after its features', () => {
    const timed = cities().map(({ properties, geometry }) =>
      featureOf({ ...properties, founded: `${properties.founded}T01:02:03Z` }, geometry),
    );
    const features = timed.map(({ properties, geometry }) => {
      const [x, y, z] = geometry?.coordinates ?? [];
      return {
        attributes: { ...properties, founded: Date.parse(properties.founded) },
        geometry: geometry && { x, y, z },
      };
    });
    const esri = toText({ features, fields: [{ name: 'founded', type: 'esriFieldTypeDate' }] });
    const p = formatsProject({ 'original.geojson': collection(timed), 'esri.json': esri });
    assert.deepEqual(p.signatures('esri.json'), p.signatures('original.geojson'));
  });

  it('is told whatever the order of its members', async () => {
    const { rows } = await open({ features: [{ geometry: { y: 2, x: 1 }, attributes: { a: 1 } }] });
    assert.deepEqual(rows, [featureOf({ a: 1 }, point(1, 2))]);
    assert.deepEqual((await open({ features: [{ geometry: null, attributes: {} }] })).rows, [featureOf({}, null)]);
  });

  it('tells a height from a measure', async () => {
    const first = async (position, flags) => (await geometryOf({ points: [position] }, flags)).geometry.coordinates[0];
    assert.deepEqual(await first([1, 2, 3], { hasM: true }), [1, 2]);
    assert.deepEqual(await first([1, 2, 3, 4], { hasZ: true, hasM: true }), [1, 2, 3]);
    assert.deepEqual(await first([1, 2, null], { hasZ: true }), [1, 2]);
  });

  it('reads empty points, and marks what it cannot convert', async () => {
    for (const x of [null, 'NaN']) assert.equal((await geometryOf({ x })).geometry, null);
    assert.match(
      (
        await geometryOf({
          curvePaths: [
            [
              [0, 0],
              {
                c: [
                  [2, 0],
                  [1, 1],
                ],
              },
            ],
          ],
        })
      ).unreadable,
      /is a curve/,
    );
    assert.match((await geometryOf({ x: 1, y: '2' })).unreadable, /not a number/);
    assert.match((await geometryOf({ rings: [[1, 2]] })).unreadable, /not lists of numbers/);
    assert.match((await rowsOf('a.json', '{"features":[{"attributes":{"a":1,"a":2}}]}'))[0].unreadable, /given twice/);
  });

  it('names its system, and warns of a reply that is only the first page', async () => {
    const { crs, warnings } = await open({
      spatialReference: { wkid: 102718, latestWkid: 2263 },
      features: [],
      exceededTransferLimit: true,
    });
    assert.equal(crs, 'EPSG:2263');
    assert.match(warnings.join(), /only some of the features/);
  });

  it('refuses coordinates that are snapped to a grid', async () => {
    await assert.rejects(geometryOf({ x: 1, y: 2 }, { transform: { scale: [1, 1] } }), /quantizationParameters/);
  });
});

describe('TopoJSON', () => {
  const arcs = [
    [
      [0, 0, 5],
      [2, 2, 6],
    ],
  ];
  const topology = (...geometries) => ({
    arcs,
    objects: { a: { type: 'GeometryCollection', geometries } },
    type: 'Topology',
  });

  it('keeps ids, 64-bit integers, heights and null geometry, with its type last', async () => {
    const properties = { big: 2n ** 53n + 1n };
    const { rows } = await open(topology({ type: 'linestring', arcs: [-1], id: 'x', properties }, { type: null }));
    const line = { type: 'LineString', coordinates: arcs[0].toReversed() };
    assert.deepEqual(rows, [{ ...featureOf(properties, line), id: 'x' }, featureOf({}, null)]);
  });

  it('has a layer for each object', async () => {
    const objects = { a: point(1, 2), b: point(3, 4) };
    const value = { type: 'Topology', transform: { scale: [2, 2], translate: [1, 1] }, objects, arcs: [] };
    await assert.rejects(open(value), { layers: ['a', 'b'] });
    assert.deepEqual((await open(value, { layer: 'b' })).rows, [featureOf({}, point(7, 9))]);
  });

  it('marks what the library would misread', async () => {
    const { rows } = await open(
      topology({ type: 'Line', arcs: [0] }, { type: 'LineString', arcs: [7] }, point(1, null)),
    );
    assert.deepEqual(
      rows.map(({ unreadable }) => unreadable.split(' ').slice(-3).join(' ')),
      ['that TopoJSON knows', 'does not have', 'of a Point'],
    );
  });
});

describe('other JSON that starts like these', () => {
  it('passes through as it is', async () => {
    const texts = [
      '{"objects":1}\n{"objects":2}\n',
      '{"geometryType":"x","type":"FeatureCollection","features":[{"type":"Feature","attributes":{},"geometry":null}]}',
      '{"arcs":[],"name":"a record"}',
    ];
    for (const text of texts) {
      const opened = await formatsProject({ 'a.json': text }).open('a.json');
      assert.deepEqual([opened.text, opened.format], [text, undefined]);
    }
  });
});
