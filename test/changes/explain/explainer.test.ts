import assert from 'node:assert/strict';
import { explained } from '../../support/changes';
import { feature, point } from '../../support/geojson';

const line = (...coordinates) => ({ type: 'LineString', coordinates });
const polygon = (...rings) => ({ type: 'Polygon', coordinates: rings.map((ring) => [...ring, ring[0]]) });
const multi = (...parts) => ({ type: `Multi${parts[0].type}`, coordinates: parts.map((part) => part.coordinates) });
const square = (x, y, side) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side]]; // prettier-ignore

describe('differences in properties', () => {
  for (const [old, now, expected] of [
    [5, 6, 'a: 5 → 6'],
    ['x', null, 'a: "x" → no value'],
    ['Main St', ' Main  St', 'a: "Main St" → " Main  St" (only white space)'],
    ['Straße', 'STRASSE', 'a: "Straße" → "STRASSE" (only letter case)'],
    ['Main St', 'main st ', 'a: "Main St" → "main st " (only white space and letter case)'],
    [5.5, '5.50', 'a: 5.5 → "5.50" (a number stored as text)'],
    ['97301', 97301, 'a: "97301" → 97301 (a number no longer stored as text)'],
    ['007', 7, 'a: "007" → 7'],
    [true, 'true', 'a: true → "true" (stored as text)'],
    [{ b: [1] }, { b: [2] }, 'a: {"b":[1]} → {"b":[2]}'],
    ['x', 'x\u202e', 'a: "x" → "x\\u202e"'],
    [`${'ab'.repeat(50)}1`, `${'ab'.repeat(50)}2`, 'a: …bababababababab1" → …bababababababab2"'],
  ]) {
    it(`says ${expected}`, async () => {
      assert.deepEqual((await explained([feature({ a: old }, point(1, 2))], feature({ a: now }, point(1, 2)))).lines, [
        expected,
      ]);
    });
  }

  it('passes over what a match would forgive', async () => {
    const official = feature({ population: 1, day: '2020-01-02', skipped: 1, name: 'a' }, point(1, 2));
    const copy = feature({ POPULATION: 2, day: '2020/01/02', skipped: 2, name: 'a', extra: 3 }, point(1, 2));
    assert.deepEqual((await explained([official], copy, { rules: { omit: ['skipped'] } })).lines, [
      'POPULATION: 1 → 2',
    ]);
  });

  it('keeps every digit of a long integer', async () => {
    const text = (id) => `{"type":"Feature","properties":{"id":${id}},"geometry":${JSON.stringify(point(1, 2))}}`;
    const { lines } = await explained(text('9007199254740993'), text('9007199254740992'));
    assert.deepEqual(lines, ['id: 9007199254740993 → 9007199254740992']);
  });

  it('compares a feature with the closest of those that share its point', async () => {
    const flats = Array.from({ length: 300 }, (_, i) =>
      feature({ floor: i % 3, flat: `Flat ${i}`, rent: 500 }, point(1, 2)),
    );
    assert.deepEqual((await explained(flats, feature({ floor: 2, flat: 'Flat 200', rent: 1 }, point(1, 2)))).lines, [
      'rent: 500 → 1',
    ]);
    assert.match(
      (await explained(flats, feature({ floor: 2, flat: 'FLAT 200', rent: 500 }, point(1, 2)))).lines[0],
      /only letter/,
    );
  });

  it('says whose geometry a mixed feature has', async () => {
    const official = [feature({ name: 'A' }, point(0, 0)), feature({ name: 'B' }, point(1, 0))];
    const { lines } = await explained(official, feature({ name: 'A' }, point(1, 0)));
    assert.deepEqual(lines, ['has the geometry of B', 'moved 111,319 m']);
  });
});

describe('differences in geometry', () => {
  const box = polygon(square(0, 0, 0.01));
  const cases = [
    // A degree of the equator is 111,319.49 m on WGS 84, and the meridian from it to the pole 10,001,965.73 m.
    [point(0, 0), point(0.001, 0), 'moved 111 m'],
    [point(0, 0), point(0, 90), 'moved 10,001,966 m'],
    [point(0, 0), point(0.000002, 0), 'moved 0.223 m'],
    [point(179.9995, 0), point(-179.9995, 0), 'moved 111 m'],
    [point(10, 60), point(10.01, 60), 'moved 558 m'],
    [box, polygon(square(0.002, 0, 0.01).reverse()), 'moved up to 223 m'],
    [box, polygon(square(0, 0, 0.01).toSpliced(1, 0, [0.005, 0])), '1 vertex added'],
    [box, polygon(square(0, 0, 0.01).toSpliced(1, 0, [0.005, -0.001])), 'moved up to 111 m; 1 vertex added'],
    [line([0, 0], [1, 0], [2, 0], [3, 0]), line([0, 0], [3, 0]), '2 vertices removed'],
    [multi(point(0, 0), point(0.001, 0)), point(0, 0), 'a part of Feature 0; 1 part removed'],
    [
      box,
      polygon(square(0, 0, 0.01), square(0.001, 0.004, 0.001)),
      'moved up to 223 m; 1 hole added; 4 vertices added',
    ],
    [line([0, 0], [1, 1], [2, 0]), line([2, 0], [1, 1], [0, 0]), 'line reversed'],
    [line([0.123456789, 0], [1, 1]), line([1, 1], [0.123457, 0]), 'line reversed'],
    [
      multi(line([0, 0], [1, 1]), line([2, 2], [3, 3])),
      multi(line([2, 2], [3, 3]), line([1, 1], [0, 0])),
      'line reversed',
    ],
    [line([0, 0, 5], [1, 1, 6]), line([1, 1], [0, 0]), 'line reversed; elevation dropped'],
    [point(1, 2, 30), point(1, 2), 'elevation dropped'],
    [point(1, 2), point(1, 2, 30), 'elevation added'],
    [point(1, 2, 30), point(1, 2, 31), 'elevation changed'],
    [point(0, 0, 30), point(0.001, 0), 'moved 111 m; elevation dropped'],
    [point(-123.1, 44.9), point(44.9, -123.1), 'longitude and latitude swapped'],
    [polygon(square(5, 50, 1)), polygon(square(50, 5, 1)), 'longitude and latitude swapped'],
    [point(0.1234567, 0), point(0.1235, 0), 'rounded to 4 decimals; moved 4.82 m'],
    [line([0, 0], [1, 0], [2, 0]), line([0, 0], [2, 0], [1, 0]), 'the same vertices in another order'],
    [line([0, 0], [0.001, 0]), multi(point(0, 0), point(0.001, 0)), 'a LineString became a Point; 1 part added'],
    [point(1, 2), null, 'geometry removed'],
    [point(1, 2), point(111319, 222684), "the coordinates are not in the source's coordinate system"],
    [point(500000, 4000000), point(500003, 4000004), 'moved 5 map units'],
    [point(500000, 4000000), point(500003, 4000004), 'moved 5 m', { crs: 'EPSG:32610' }],
    [point(6e6, 2e6), point(6e6 + 3, 2e6 + 4), 'moved 1.52 m', { crs: 'EPSG:2227' }],
    // Web Mercator's unit is half a metre at 60 degrees north.
    [point(0, 8399738), point(100, 8399738), 'moved 50.1 m', { crs: 'EPSG:3857' }],
    [point(0, 0), point(0.001, 0), 'moved 111 m', { crs: 'EPSG:4269', fileCrs: 'OGC:CRS84' }],
    [
      point(10, 20),
      point(13, 24),
      "the coordinates are not in the source's coordinate system",
      { fileCrs: 'EPSG:2227' },
    ],
  ];
  for (const [old, now, expected, options] of cases) {
    it(`says "${expected}" of a ${old.type} ${JSON.stringify(options) ?? ''}`, async () => {
      const { lines } = await explained([feature({ a: 1 }, old)], feature({ a: 1 }, now), options);
      assert.equal(lines.join('; '), expected);
    });
  }
});
