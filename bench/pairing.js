// Features that a spatial index cannot tell apart. Ten times as many should take about ten times as long to pair.
const fs = require('node:fs');
const path = require('node:path');
const { temporaryFolder } = require('../scripts/clean-up');
const { measure, ours, race, table, verdict } = require('./measure');

const MOST_GROWTH = 15;
const MOST_FOR_SPOILED = 4;
const ROWS = 10_000;
const CORNERS = 40;

function disc(i) {
  const ring = Array.from({ length: CORNERS }, (_, corner) => {
    const angle = (corner / CORNERS) * 2 * Math.PI;
    return [10 + Math.cos(angle) + (i % 100) / 1234, 45 + Math.sin(angle) + Math.floor(i / 100) / 1234];
  });
  return { type: 'Polygon', coordinates: [[...ring, ring[0]]] };
}

const CROWDS = [
  {
    name: '50,000 features on one point',
    count: 50_000,
    geometryOf: () => ({ type: 'Point', coordinates: [10.123456789, 45.123456789] }),
  },
  { name: '10,000 large polygons that all overlap', count: 10_000, geometryOf: disc },
];

/** The crowd, a copy in reverse order that is rounded and lacks a column, and one in which nothing is as it was. */
function writeFiles(folder, count, geometryOf) {
  function write(name, propertiesOf, place) {
    const features = Array.from({ length: count }, (_, i) => ({
      type: 'Feature',
      properties: propertiesOf(i),
      geometry: JSON.parse(JSON.stringify(geometryOf(i), (_, x) => (typeof x === 'number' ? place(x) : x))),
    }));
    if (name !== 'original') features.reverse();
    const file = path.join(folder, `${name}.geojson`);
    fs.writeFileSync(file, JSON.stringify({ type: 'FeatureCollection', features }));
    return file;
  }
  return {
    original: write(
      'original',
      (i) => ({ name: `Unit ${i}`, floor: i % 9, use: 'flat' }),
      (x) => x,
    ),
    converted: write(
      'converted',
      (i) => ({ name: `Unit ${i}`, floor: i % 9 }),
      (x) => +x.toFixed(5),
    ),
    changed: write(
      'changed',
      (i) => ({ name: `Unit ${i}`, floor: i % 9, use: 'shop' }),
      (x) => x + 1e-5,
    ),
  };
}

async function secondsFor(count, geometryOf) {
  const folder = temporaryFolder();
  const { original, converted, changed } = writeFiles(folder, count, geometryOf);
  const registry = ['--registry', path.join(folder, 'registry.jsonl')];
  await measure(ours('register', original, '--source', 'crowd', ...registry));
  return {
    '`verify --converted`': await measure(ours('verify', converted, '--converted', ...registry)),
    '`diff`, all moved and edited': await measure(ours('diff', original, changed), { exitCode: 1 }),
  };
}

/** A table whose keys and codes a spreadsheet spoiled, beside a clean copy. Both have lost a column. */
async function secondsForSpoiled(hasPlaces) {
  const folder = temporaryFolder();
  function write(name, header, cellsOf) {
    const rows = Array.from({ length: ROWS }, (_, i) => [
      ...cellsOf(String(i).padStart(6, '0'), 201_000_000_000 + i * 7919),
      `${i} Elm Street`,
      i % 900,
      2010 + (i % 7),
      ...(hasPlaces ? [-75 + ((i * Math.SQRT2) % 1) / 20, 40 + ((i * Math.PI) % 1) / 20] : []),
    ]);
    const file = path.join(folder, `${name}.csv`);
    fs.writeFileSync(file, [`${header},street,value,year${hasPlaces ? ',lon,lat' : ''}`, ...rows].join('\n'));
    return file;
  }
  const original = write('original', 'use,code,key', (code, key) => ['flat', code, key]);
  const clean = write('clean', 'code,key', (code, key) => [code, key]);
  const spoiled = write('spoiled', 'code,key', (code, key) => [Number(code), key.toExponential(2)]);
  const registry = ['--registry', path.join(folder, 'registry.jsonl')];
  await measure(ours('register', original, '--source', 'table', ...registry));
  const verify = (file) => ours('verify', file, '--converted', ...registry);
  return race([verify(clean), () => measure(verify(spoiled), { exitCode: 1 })], 3);
}

exports.run = async () => {
  const row = table('Pairing', 'Command', 'A tenth', 'Whole', `Growth (at most ${MOST_GROWTH})`, '');
  for (const { name, count, geometryOf } of CROWDS) {
    const [tenth, whole] = [await secondsFor(count / 10, geometryOf), await secondsFor(count, geometryOf)];
    for (const command of Object.keys(whole)) {
      const seconds = [tenth[command].seconds, whole[command].seconds];
      const growth = seconds[1] / seconds[0];
      const times = seconds.map((each) => `${each.toFixed(2)} s`);
      row(name, command, ...times, growth.toFixed(1), verdict(growth <= MOST_GROWTH));
    }
  }
  const spoiledRow = table('Two spoiled columns', 'Clean', 'Spoiled', `Over that (at most ${MOST_FOR_SPOILED})`, '');
  for (const hasPlaces of [true, false]) {
    const seconds = await secondsForSpoiled(hasPlaces);
    const ratio = seconds[1] / seconds[0];
    const name = `${ROWS.toLocaleString('en')} ${hasPlaces ? 'points' : 'records'}`;
    spoiledRow(
      name,
      ...seconds.map((each) => `${each.toFixed(2)} s`),
      ratio.toFixed(1),
      verdict(ratio <= MOST_FOR_SPOILED),
    );
  }
};
