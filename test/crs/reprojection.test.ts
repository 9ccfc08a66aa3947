import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { metresBetween, reprojectionsBetween } from '../../src/crs/reprojection';
import { WGS84, systemOf } from '../../src/crs/system';

const PLACES = {
  'EPSG:2263': [-73.9, 40.7],
  'EPSG:3005': [-123.3, 48.4],
  'EPSG:3857': [151.2, -33.9],
  'EPSG:27700': [-0.1, 51.5],
  'EPSG:2056': [7.4, 46.9],
  'EPSG:5514': [14.4, 50.1],
  'EPSG:2048': [18.5, -33.9],
  'EPSG:3031': [-60, -78],
  'EPSG:4267': [-100, 35],
};

const gdal = (program, args, input = '') => execFileSync(program, args, { input, encoding: 'utf8' });

describe('reprojection', () => {
  for (const [crs, place] of Object.entries(PLACES)) {
    it(`has a way from ${crs} that lands within 1 cm of GDAL's`, () => {
      const point = gdal('gdaltransform', ['-s_srs', 'OGC:CRS84', '-t_srs', crs, '-output_xy'], place.join(' '))
        .split(' ')
        .map(Number);
      const ways = reprojectionsBetween(systemOf(crs), WGS84, point);
      assert.ok(Math.min(...ways.map(({ forward }) => metresBetween(WGS84, forward(...point), place))) < 0.01);
    });
  }

  it("reads a system with no code from a .prj's text, feet included", () => {
    const prj = gdal('gdalsrsinfo', ['-o', 'wkt_esri', '--single-line', 'EPSG:2263']).trim();
    const [own, listed] = [systemOf('Our grid', prj), systemOf('EPSG:2263')];
    assert.ok(metresBetween(WGS84, own.toDegrees(1e6, 2e5), listed.toDegrees(1e6, 2e5)) < 0.001);
    assert.equal(metresBetween(own, [1e6, 2e5], [1e6 + 1000, 2e5]).toFixed(1), '304.8');
  });

  it('guesses at no system that it does not know', () => {
    for (const [crs, definition] of [
      ['EPSG:999999'],
      ['constructor'],
      ['Local', 'LOCAL_CS["Site"]'],
      ['x', 'nonsense'],
    ]) {
      assert.equal(systemOf(crs, definition), undefined, crs);
    }
  });
});
