import assert from 'node:assert/strict';
import {
  borders,
  cities,
  collection,
  featureOf,
  matches,
  point,
  readingProject,
  rowsOf,
  survivesDamage,
} from './support';

const ALL = `<gpx xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="2" lon="1"><ele>3.0</ele><time>2020-01-01T00:00:00Z</time><name>Mill</name><link href="x"><text>y</text></link></wpt>
<rte><name>Way</name><rtept lat="2" lon="1"/><rtept lat="4" lon="3"><name>End</name></rtept></rte>
<trk><trkseg><trkpt lat="2" lon="1"><ele>5</ele><time>t</time><extensions><g:hr>90</g:hr></extensions></trkpt></trkseg>
<trkseg><trkpt lat="4" lon="3"/></trkseg></trk></gpx>`;
const lines = (...coordinates) => ({ type: 'MultiLineString', coordinates });

describe('GPX', () => {
  it('gives waypoints, routes and tracks with all that their points hold', async () => {
    assert.deepEqual(await rowsOf('a.xml', ALL, { mayRunPrograms: false }), [
      featureOf({ time: '2020-01-01T00:00:00Z', name: 'Mill', link1_href: 'x', link1_text: 'y' }, point(1, 2, 3)),
      featureOf(
        { name: 'Way', point_name: [null, 'End'] },
        lines([
          [1, 2],
          [3, 4],
        ]),
      ),
      featureOf({ times: ['t'], point_g_hr: ['90'] }, lines([[1, 2, 5]], [[3, 4]])),
    ]);
  });

  it('has the layers that GDAL gives it', async () => {
    for (const [layer, count] of Object.entries({
      waypoints: 1,
      routes: 1,
      tracks: 1,
      route_points: 2,
      track_points: 2,
    })) {
      assert.equal((await rowsOf('a.gpx', ALL, { layer })).length, count);
    }
    await assert.rejects(rowsOf('a.gpx', ALL, { layer: 'x' }), /there is no layer "x"/);
  });

  it('catches a changed height, and a changed time', async () => {
    const p = readingProject('gpx-heights');
    await p.register('a.gpx');
    p.write('height.gpx', p.read('a.gpx').replace('>5<', '>900<'));
    p.write('time.gpx', p.read('a.gpx').replace('2020', '1999'));
    const verdicts = await Promise.all(['a', 'b', 'height', 'time'].map((name) => p.verify(`${name}.gpx`)));
    assert.deepEqual(verdicts.flat(), ['match', 'unknown', 'geometry-changed', 'properties-changed']);
  });

  it('gives the verdicts of the GeoJSON that it was made from', async () => {
    // GDAL writes no height for a waypoint.
    const flat = cities()
      .slice(0, -1)
      .map(({ properties, geometry }) => featureOf(properties, point(...geometry.coordinates.slice(0, 2))));
    for (const features of [flat, borders().slice(0, 20)]) {
      const p = readingProject(undefined, { 'a.geojson': collection(features) });
      p.ogr2ogr('a.gpx a.geojson -dsco GPX_USE_EXTENSIONS=YES -mapFieldType Integer64=String');
      await p.register('a.geojson');
      assert.deepEqual(await p.verify('a.gpx'), matches(features.length));
    }
  });

  it('matches the waypoints that GDAL makes of it, which have their height as a field', async () => {
    const p = readingProject(undefined, { 'a.gpx': ALL });
    p.ogr2ogr('a.geojson a.gpx waypoints');
    await p.register('a.geojson');
    assert.deepEqual(await p.verify('a.gpx', { layer: 'waypoints' }), ['match']);
  });

  it('marks a feature with a bad point, and refuses a file that is cut short or damaged', async () => {
    const rows = await rowsOf('a.gpx', ALL.replace('lat="4"', 'lat="north"'));
    assert.deepEqual(
      rows.map(({ unreadable }) => unreadable),
      [undefined, 'the lat of a point is "north", which is not a number', undefined],
    );
    await assert.rejects(rowsOf('a.gpx', ALL.slice(0, -6)), /cut short/);
    await survivesDamage('a.gpx', Buffer.from(ALL));
  });
});
