// Inputs that would be quadratic if done the obvious way. Ten times the size should take about ten times as long.
const fs = require('node:fs');
const path = require('node:path');
const { temporaryFolder } = require('../scripts/clean-up');
const { measure, ours, table, verdict } = require('./measure');

const MOST_GROWTH = 15;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const feature = (properties, geometry) => ({ type: 'Feature', properties, geometry });
const ring = (positions) => ({ type: 'Polygon', coordinates: [positions] });
const circle = (n) => times(n, (i) => [Math.cos((i / n) * 2 * Math.PI) * 50, Math.sin((i / n) * 2 * Math.PI) * 50]);
const nested = (depth, wrap, value) => times(depth, () => 0).reduce(wrap, value);
const point = { type: 'Point', coordinates: [1, 1] };

/** Each makes the shape at a fraction of its full size. `edited` makes what is verified differ. */
const SHAPES = {
  'A ring of a million vertices': (part, edited) => feature({ edited }, ring(circle(1e6 * part))),
  'A ring that repeats its smallest vertex 500,000 times': (part, edited) =>
    feature({ edited }, ring([...times(1e6 * part, (i) => [i % 2, 0]), [2, 2]])),
  'An object of 100,000 keys': (part, edited) =>
    feature(Object.fromEntries(times(1e5 * part, (i) => [`k${(i * 7919) % 1e5}`, edited])), point),
  'Objects 900 deep around 500,000 positions': (part, edited) =>
    feature({ edited, deep: nested(900 * part, (z) => ({ z, a: 1 }), circle(5e5 * part)) }, point),
  'Collections 450 deep around 500,000 positions': (part, edited) =>
    feature(
      { edited },
      nested(
        450 * part,
        (inner) => ({ type: 'GeometryCollection', geometries: [inner, point] }),
        ring(circle(5e5 * part)),
      ),
    ),
  '100,000 features on one point': (part, edited) =>
    times(1e5 * part, (i) => feature({ i, edited: edited && i % 2 === 0 }, point)),
};

exports.run = async () => {
  const row = table(
    '`register`, `verify` of an edited copy, and `hash`',
    'A tenth',
    'Whole',
    `Growth (at most ${MOST_GROWTH})`,
    '',
  );
  for (const [name, make] of Object.entries(SHAPES)) {
    const seconds = [];
    for (const part of [0.1, 1]) {
      const folder = temporaryFolder();
      const [original, copy, registry] = ['original.json', 'copy.json', 'registry.jsonl'].map((file) =>
        path.join(folder, file),
      );
      fs.writeFileSync(original, JSON.stringify(make(part, false)));
      fs.writeFileSync(copy, JSON.stringify(make(part, true)));
      const steps = [
        await measure(ours('register', original, '--source', 'a', '--registry', registry)),
        await measure(ours('verify', copy, '--registry', registry), { exitCode: 1 }),
        await measure(ours('hash', copy)),
      ];
      seconds.push(steps.reduce((sum, step) => sum + step.seconds, 0));
    }
    const growth = seconds[1] / seconds[0];
    row(name, ...seconds.map((each) => `${each.toFixed(2)} s`), growth.toFixed(1), verdict(growth <= MOST_GROWTH));
  }
};
