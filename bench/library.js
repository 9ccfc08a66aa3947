// The library on one small object, beside the packages that people use for that; and identify on 10 kB.
const { hash } = require('node:crypto');
const { hasher } = require('node-object-hash');
const safeStableStringify = require('safe-stable-stringify');
const { median, table, verdict } = require('./measure');

const ROUNDS = 15;
const CALLS = 20_000;
const DOCUMENT_BYTES = 10_000;

const order = (n) => ({
  id: n,
  customer: { name: `Zoë ${n}`, email: `zoe${n}@example.com` },
  items: [{ sku: `A-${n}`, quantity: 2, price: 19.99 }],
  paid: n % 2 === 0,
  tags: ['gift', 'express'],
});

const parcel = (n) => ({
  type: 'Feature',
  properties: { ref: n },
  geometry: {
    type: 'Polygon',
    coordinates: [
      Array.from({ length: 12 }, (_, i) =>
        [-123 + Math.sin(n + i / 12), 45 + Math.cos(n + i / 12)].map((x) => +x.toFixed(6)),
      ),
    ],
  },
});

/** In CPU time, which other programs on the machine disturb least. */
async function microsecondsOf(work) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

async function smallObject({ fingerprint }) {
  const nodeObjectHash = hasher();
  const contenders = {
    '`fingerprint`': (value) => fingerprint(value),
    '`safe-stable-stringify` with `crypto.hash`': (value) => hash('sha256', safeStableStringify(value)),
    '`ohash`': (await import('ohash')).hash,
    '`node-object-hash`': (value) => nodeObjectHash.hash(value),
  };
  const values = Array.from({ length: CALLS }, (_, n) => order(n));
  const times = Object.keys(contenders).map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [i, hashOf] of Object.values(contenders).entries()) {
      times[i].push((await microsecondsOf(() => values.forEach((value) => hashOf(value)))) / CALLS);
    }
  }
  const each = times.map(median);
  const row = table('One small object', 'Microseconds', 'Over ours');
  Object.keys(contenders).forEach((name, i) => row(name, each[i].toFixed(2), (each[i] / each[0]).toFixed(2)));
  console.log(`\nFaster than the fastest of the others: ${verdict(each[0] === Math.min(...each))}`);
}

async function identifying({ identify }) {
  const row = table('`identify` on 10 kB, when nothing fits', 'Seconds', 'Within one');
  for (const [name, itemOf] of Object.entries({ Orders: order, Polygons: parcel, Numbers: (n) => n })) {
    const items = [];
    while (JSON.stringify(items).length < DOCUMENT_BYTES) items.push(itemOf(items.length));
    for (const length of [64, 8]) {
      const seconds = (await microsecondsOf(() => identify('0'.repeat(length), JSON.stringify({ items })))) / 1e6;
      row(`${name}, ${length} characters`, seconds.toFixed(2), verdict(seconds < 1));
    }
  }
}

async function run() {
  const library = require('../dist');
  await smallObject(library);
  await identifying(library);
}

module.exports = { run };
