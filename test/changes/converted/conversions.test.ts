import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { diff, register, verify } from '../../../src';
import { project } from '../../support/cli';
import { collection, counties, feature, point } from '../../support/geojson';

/** The counts of what became of the features, the differences of those that changed, and the conversion in words. */
async function compared(old, now, options = {}) {
  const result = { counts: {}, differences: [], said: '' };
  const listening = { onConversion: (lines) => (result.said += lines), onWarning: (line) => (result.said += line) };
  for await (const { status, differences } of diff(old, now, { converted: true, ...listening, ...options })) {
    result.counts[status] = (result.counts[status] ?? 0) + 1;
    result.differences.push(...differences);
  }
  return result;
}

/** Puts features through `ogr2ogr` once for each line of arguments, and gives the path of each step's file. */
function throughGdal(features, ...steps) {
  const { folder, file } = project({ '0.geojson': collection(...features) });
  let last = '0.geojson';
  return steps.map((step) => {
    const [name, ...args] = step.split(' ');
    execFileSync('ogr2ogr', [name, last, ...args], { cwd: folder, stdio: 'ignore' });
    last = name;
    return file(name);
  });
}

const countiesOf = (state) =>
  counties()
    .filter(({ id }) => id.startsWith(state))
    .map(({ id, properties, geometry }) => feature({ fips: id, ...properties }, geometry));
const trees = (west, south, count = 40) =>
  Array.from({ length: count }, (_, i) =>
    feature({ tag: `T${i}`, height: 3 + i }, point(west + ((i * Math.SQRT2) % 1) / 5, south + ((i * Math.PI) % 1) / 5)),
  );
const withPositions = (features, move) =>
  features.map(({ properties, geometry }) => feature(properties, point(...move(...geometry.coordinates))));
const labelled = (name, features) => ({ crs: { type: 'name', properties: { name } }, ...collection(...features) });
const rounded = (decimals) => (x, y) => [x, y].map((ordinate) => Number(ordinate.toFixed(decimals)));

describe('a copy that GDAL made', () => {
  for (const [what, features, source, copy] of [
    ['across regions of NAD27', () => countiesOf('36'), 'EPSG:32016', '-lco RFC7946=YES'],
    ['across the antimeridian', () => countiesOf('02'), 'EPSG:3338', '-lco RFC7946=YES'],
    [
      'from a datum with several close shifts',
      () => trees(5, 52),
      'EPSG:28992',
      '-t_srs EPSG:4326 -lco COORDINATE_PRECISION=6',
    ],
    ['from the Tokyo datum to another grid', () => trees(139.5, 35.5), 'EPSG:30169', '-t_srs EPSG:6677'],
    [
      'to significant digits, either side of 100°',
      () => trees(-100.1, 5),
      'EPSG:32614',
      '-t_srs EPSG:4326 -lco SIGNIFICANT_FIGURES=9',
    ],
  ]) {
    it(`is recognised ${what}`, async () => {
      const all = features();
      const { counts } = await compared(
        ...throughGdal(all, `a.shp -t_srs ${source} -lco ENCODING=UTF-8`, `b.geojson ${copy}`),
      );
      assert.deepEqual(counts, { converted: all.length });
    });
  }

  it('is offered a tolerance where a datum grid leaves more than its rounding, from the meridian of Paris', async () => {
    const files = throughGdal(trees(2.2, 48.8), 'a.shp -t_srs EPSG:27572', 'b.geojson -t_srs EPSG:2154');
    const tolerance = Number(/tolerance:? ([\d.]+) would do/.exec((await compared(...files)).said)[1]);
    assert.ok(tolerance < 3);
    assert.deepEqual((await compared(...files, { tolerance })).counts, { converted: 40 });
  });

  it("does not take a GeoPackage's row numbers for a renamed id", async () => {
    const numbered = (name, edit = 0) =>
      trees(5, 52).map(({ geometry }, i) => feature({ [name]: i + 1 + (i === 7 ? edit : 0) }, geometry));
    const [copy] = throughGdal(numbered('label', 100), 'b.gpkg');
    const { counts, differences } = await compared(numbered('ID'), copy);
    assert.deepEqual(
      [counts, differences],
      [{ converted: 39, changed: 1 }, [{ kind: 'field', field: 'ID', nameInFile: 'label', old: '8', new: '108' }]],
    );
  });

  it('is changed where it was exploded or clipped, and says of what it is a part', async () => {
    const [bay] = countiesOf('06').filter(({ properties }) => properties.name === 'Santa Barbara');
    for (const step of ['b.geojson -explodecollections', 'b.geojson -clipsrc -120.3 34.3 -119.8 35.5']) {
      const { file } = project();
      const options = { registry: file('registry.jsonl'), converted: true };
      const [source, copy] = throughGdal([bay], 'a.geojson', step);
      await register(source, { registry: options.registry, source: 's' });
      const statuses = new Set();
      for await (const { status } of verify(copy, { ...options, originals: { s: source } })) statuses.add(status);
      assert.deepEqual([...statuses], ['geometry-changed'], step);
      assert.equal((await compared(source, copy)).differences[0].kind, 'part-of', step);
    }
  });

  it('is simplified only within a tolerance that was asked for', async () => {
    const wavy = Array.from({ length: 8 }, (_, line) =>
      feature(
        { line },
        {
          type: 'LineString',
          coordinates: Array.from({ length: 20 }, (_, i) => [500000 + i * 30, 5e6 + line * 500 + (i % 2) * 2]),
        },
      ),
    );
    const files = throughGdal(wavy, 'a.gpkg -a_srs EPSG:32632', 'b.gpkg -simplify 3');
    assert.deepEqual((await compared(...files)).counts, { changed: 8 });
    assert.deepEqual((await compared(...files, { tolerance: 1 })).counts, { changed: 8 });
    assert.deepEqual((await compared(...files, { tolerance: 3 })).counts, { converted: 8 });
  });
});

describe('a conversion', () => {
  const official = trees(-74, 41);

  it('fits an offset between two datums that no table lists, and still finds a move', async () => {
    const shifted = withPositions(official, (x, y) => [x + 0.0004 + (x + 74) * 1e-5, y + 0.00009]);
    shifted[3].geometry.coordinates[1] += 0.00004;
    const { counts, said } = await compared(labelled('EPSG:4267', official), shifted);
    assert.deepEqual(counts, { converted: 39, changed: 1 });
    assert.match(said, /datum shifted by about 3\d m \(fitted/);
  });

  it('fits none that is larger than the datums allow', async () => {
    const shifted = withPositions(official, (x, y) => [x, y + 0.00009]);
    assert.deepEqual((await compared(labelled('EPSG:4269', official), shifted)).counts, { changed: 40 });
  });

  it('allows four decimals only with the tolerance that it names', async () => {
    const copy = withPositions(official, rounded(4));
    const { counts, said } = await compared(official, copy);
    const [, tolerance] = /tolerance:? ([\d.]+) would do/.exec(said);
    assert.equal(counts.converted, undefined);
    assert.equal((await compared(official, copy, { tolerance: Number(tolerance) })).counts.changed, undefined);
  });

  it('takes rounding, or an emptied value, in a few features for an edit', async () => {
    const copy = official.map((each, i) => (i % 10 === 1 ? withPositions([each], rounded(5))[0] : each));
    copy[2] = feature({ tag: 'T2' }, copy[2].geometry);
    assert.deepEqual((await compared(official, copy)).counts, { unchanged: 35, changed: 5 });
  });

  it('compares a renamed field though four in ten of its values were edited', async () => {
    const copy = official.map(({ properties: { tag, height }, geometry }, i) =>
      feature({ tag, tall: i % 5 < 2 ? 0 : height }, geometry),
    );
    assert.deepEqual((await compared(official, copy)).counts, { converted: 24, changed: 16 });
  });

  for (const [what, write, counts] of [
    ['commas between thousands', (n) => n.toLocaleString('en'), { converted: 39, changed: 1 }],
    ['spaces between thousands', (n) => n.toLocaleString('fr'), { converted: 39, changed: 1 }],
    ['points between thousands', (n) => n.toLocaleString('de'), { changed: 40 }],
    ['a currency sign', (n) => `$${n}`, { changed: 40 }],
  ]) {
    it(`passes no edit in a renamed field that now has ${what}`, async () => {
      const priced = official.map(({ geometry }, i) => feature({ price: 12_345 + i * 701 }, geometry));
      const copy = priced.map(({ properties: { price }, geometry }, i) =>
        feature({ cost: write(i === 5 ? 99_000 : price) }, geometry),
      );
      assert.deepEqual((await compared(priced, copy)).counts, counts);
    });
  }

  it('compares a renamed id though each feature has its number as an id member', async () => {
    const numbered = official.map(({ geometry }, i) => feature({ id: 100 + i }, geometry));
    const copy = official.map(({ geometry }, i) =>
      feature({ code: i === 5 ? 1 : 100 + i }, geometry, { id: String(i) }),
    );
    assert.deepEqual((await compared(numbered, copy)).counts, { converted: 39, changed: 1 });
  });

  it('pairs records, and features that share one point, by their values', async () => {
    for (const geometry of [null, point(1.23456789, 2.3456789)]) {
      const flats = Array.from({ length: 60 }, (_, i) => feature({ flat: i, floor: i % 7, use: 'home' }, geometry));
      const copy = flats
        .map(({ properties: { flat, floor } }) => feature({ flat: String(flat), floor }, geometry))
        .reverse();
      assert.deepEqual((await compared(flats, copy)).counts, { converted: 60 });
    }
  });

  it("is learned for each of a mashup's sources from its own features", async () => {
    const others = trees(-73, 42);
    const { file } = project({ 'a.geojson': collection(...official), 'b.geojson': collection(...others) });
    const registry = file('registry.jsonl');
    for (const source of ['a', 'b']) await register(file(`${source}.geojson`), { registry, source });
    const mashup = [
      ...withPositions(official, rounded(5)),
      ...others.map(({ properties: { tag }, geometry }) => feature({ tag }, geometry)),
    ];
    const allowances = new Set();
    for await (const { source, status, allowed } of verify(mashup, { registry, converted: true })) {
      if (status !== 'match') allowances.add(`${source} ${status}: ${allowed}`);
    }
    assert.deepEqual(
      [...allowances],
      [
        'a converted: rounded to 5 decimals (within 77 cm)',
        'b converted: not compared: 1 field that the file lacks (height)',
      ],
    );
  });
});
