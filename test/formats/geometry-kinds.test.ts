import assert from 'node:assert/strict';
import { formatsProject, matches, readingProject } from './support';

describe('geometry in every format', () => {
  it('is a plain line or polygon where a curve or surface has only straight edges', async () => {
    const p = readingProject('straight-multisurface');
    p.ogr2ogr('a.gpkg a.geojson -nlt MULTISURFACE');
    await p.register('a.geojson');
    for (const name of ['a.gpkg', 'a.csv']) assert.deepEqual(await p.verify(name), ['match'], name);

    const pairs = [
      ['COMPOUNDCURVE((0 0,1 0),(1 0,1 1))', 'LINESTRING(0 0,1 0,1 1)'],
      ['MULTICURVE((0 0,2 0),COMPOUNDCURVE((5 5,6 6)))', 'MULTILINESTRING((0 0,2 0),(5 5,6 6))'],
      ['MULTISURFACE(CURVEPOLYGON(COMPOUNDCURVE((0 0,3 0),(3 0,3 3,0 0))))', 'POLYGON((0 0,3 0,3 3,0 0))'],
      ['TIN(((0 0,4 0,4 4,0 0)),((0 0,4 4,0 4,0 0)))', 'MULTIPOLYGON(((0 0,4 0,4 4,0 0)),((0 0,4 4,0 4,0 0)))'],
    ];
    const table = (texts) => `n,WKT\n${texts.map((text) => `a,"${text}"\n`).join('')}`;
    p.write('plain.csv', table(pairs.map(([, plain]) => plain)));
    p.write('curved.csv', table([...pairs.map(([curved]) => curved), 'COMPOUNDCURVE(CIRCULARSTRING(0 0,1 1,2 0))']));
    p.ogr2ogr('curved.gpkg curved.csv -select n');
    p.ogr2ogr('curved.fgb curved.csv -select n -lco SPATIAL_INDEX=NO');
    await p.register('plain.csv');
    for (const name of ['curved.csv', 'curved.gpkg', 'curved.fgb']) {
      assert.deepEqual(await p.verify(name), [...matches(4), 'invalid'], name);
    }
  });

  it('has no height where that is not a number', async () => {
    const p = readingProject('z-not-a-number');
    for (const name of ['a.gpkg', 'a.fgb']) p.ogr2ogr(`${name} a.shp`);
    await p.register('a.geojson');
    for (const name of ['a.shp', 'a.gpkg', 'a.fgb']) assert.deepEqual(await p.verify(name), ['match'], name);
    assert.deepEqual(await p.verify('a.csv'), ['match', 'match duplicate']);
  });

  it('gets one warning for its measures, and comes with the definition of its system', async () => {
    const p = formatsProject({ 'a.csv': 'n,WKT\na,"LINESTRING M (1 2 3,4 5 6)"\nb,"LINESTRING M (1 2 3,4 5 7)"\n' });
    for (const name of ['a.shp', 'a.gpkg', 'a.fgb']) {
      p.ogr2ogr(`${name} a.csv -select n -nlt LINESTRINGM -a_srs EPSG:2263`);
      const { warnings, crsDefinition } = await p.open(name);
      assert.equal(warnings.filter((text) => text.startsWith('its measures (M)')).length, 1, name);
      assert.match(crsDefinition, /^PROJ.*Long.Island/, name);
    }
  });
});
