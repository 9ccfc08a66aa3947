import assert from 'node:assert/strict';
import { DEFAULT_CRS, crsName, crsOfWkid, crsOfWkt, isSameCrs } from '../../src/crs/names';
import { collection, featureOf, formatsProject, point } from '../formats/support';

const ORIGINAL = collection([featureOf({ name: 'a' }, point(-73.5, 40.75))]);

describe('coordinate systems', () => {
  it('have one spelling each', () => {
    for (const name of ['urn:ogc:def:crs:OGC:1.3:CRS84', 'EPSG:4326', 'urn:ogc:def:crs:EPSG::4979']) {
      assert.equal(crsName(name), DEFAULT_CRS);
    }
    for (const name of ['urn:ogc:def:crs:EPSG:6.6:3857', 'http://www.opengis.net/def/crs/EPSG/0/3857', 'epsg:900913']) {
      assert.equal(crsName(name), 'EPSG:3857');
    }
    assert.deepEqual([102100, 2263, 102003].map(crsOfWkid), ['EPSG:3857', 'EPSG:2263', 'ESRI:102003']);
  });

  it('never take the code of a part for that of the whole', () => {
    assert.equal(
      crsOfWkt('PROJCS["Site grid",GEOGCS["WGS 84"],UNIT["metre",1,AUTHORITY["EPSG","9001"]]]'),
      'Site grid',
    );
    assert.equal(crsOfWkt('PROJCS["Site grid",UNIT["metre",1],AUTHORITY["EPSG","27700"]]'), 'EPSG:27700');
  });

  it('go by their names where they have no code', () => {
    assert.ok(isSameCrs('Site_Grid_1990', 'site grid 1990'));
    assert.ok(!isSameCrs('Site_Grid_1990', 'Site_Grid_1991'));
    assert.ok(!isSameCrs('EPSG:4269', DEFAULT_CRS));
  });

  for (const crs of ['EPSG:4326', 'EPSG:4269', 'EPSG:3857', 'EPSG:2263', 'EPSG:25832', 'ESRI:102003']) {
    it(`are ${crs} in every format, with the numbers as they were`, async () => {
      const p = formatsProject({ 'original.geojson': ORIGINAL });
      for (const file of ['a.shp', 'a.gpkg', 'a.fgb', 'a.sqlite']) {
        p.ogr2ogr(`${file} original.geojson -a_srs ${crs}`);
        const opened = await p.open(file);
        assert.deepEqual([opened.crs, opened.rows[0].geometry], [crsName(crs), point(-73.5, 40.75)], file);
      }
    });
  }

  it('match by equal numbers, with a note that names both', () => {
    const p = formatsProject({ 'original.geojson': ORIGINAL });
    p.ogr2ogr('a.shp original.geojson -a_srs EPSG:4269');
    p.register('original.geojson');
    const [{ status, notes }] = p.verdicts('a.shp');
    assert.deepEqual([status, notes.map(({ kind }) => kind)], ['match', ['crs']]);
    assert.match(p.run('verify a.shp').stdout, /EPSG:4269.*OGC:CRS84/);
  });
});
