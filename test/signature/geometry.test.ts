import assert from 'node:assert/strict';
import fc from 'fast-check';
import { toHex } from '../../src/json/digest';
import { parse } from '../../src/json/parse';
import { featureOn } from '../../src/signature/feature';
import { GeometryHasher } from '../../src/signature/geometry';
import { completeRules } from '../../src/signature/rules';
import { anyGeometry, anyOrdinate, point } from '../support/geojson';
import { forAll } from '../support/property';
import vectors from '../vectors/geometry.json';
import { ROUNDINGS, plainHash, plainText, printf } from './plain-geometry';

function signed(geometry, rules = {}) {
  const json = typeof geometry === 'string' ? geometry : JSON.stringify(geometry);
  const feature = featureOn(parse(`{"type":"Feature","geometry":${json}}`));
  const hasher = new GeometryHasher(completeRules(rules));
  return {
    canonical: hasher.text(feature),
    hash: toHex(hasher.hash(feature)),
    alternates: hasher.alternates(feature).map(toHex),
  };
}

const hashOf = (geometry, rules?) => signed(geometry, rules).hash;
const anyPrecision = fc.integer({ min: 0, max: 15 });

describe('the geometry hash', () => {
  for (const { name, rules, geometry, invalid, ...expected } of vectors) {
    it(`follows the vector: ${name}`, () => {
      if (invalid) {
        assert.throws(
          () => signed(geometry, rules),
          (error) => error.problem.offset >= 29,
        );
      } else assert.deepEqual(signed(geometry, rules), expected);
    });
  }

  it('rounds on the digits just as exact arithmetic on the double does, near ties too', () => {
    const tail = fc.constantFrom(
      '',
      '5',
      '50000000001',
      '49999999999',
      '4999999999999999999',
      '500000000000000001',
      '9995',
      '0',
    );
    const digits = fc.tuple(
      fc.constantFrom('', '-'),
      fc.nat(99_999_999),
      fc.nat(8),
      fc.stringMatching(/^[0-99990]{15}$/),
    );
    return forAll(
      fc.property(digits, anyPrecision, tail, ([sign, whole, shorter, decimals], precision, rest) => {
        const text = `${sign}${Math.floor(whole / 10 ** shorter)}.${decimals.slice(0, precision) + rest || '0'}`;
        const { canonical } = signed(`{"type":"Point","coordinates":[${text},1]}`, { precision });
        assert.equal(canonical, `{"coordinates":[${printf(Number(text), precision) + 0},1],"type":"Point"}`, text);
      }),
      5000,
    );
  });

  it('equals a plain reading of the specification, under any rules', () => {
    const geometry = fc.oneof(anyGeometry(), anyGeometry(fc.nat(1)));
    const rules = fc.record({
      precision: fc.oneof(anyPrecision, fc.constant('exact')),
      ignoreZ: fc.boolean(),
      ignoreDirection: fc.boolean(),
    });
    return forAll(
      fc.property(geometry, rules, (value, given) => {
        const round = (x) => (given.precision === 'exact' ? x : printf(x, given.precision));
        assert.equal(signed(value, given).canonical, plainText(value, round, given));
      }),
      1000,
    );
  });

  it('sorts collections within collections by their text, where one starts as another does', () => {
    const { geometry } = fc.letrec((tie) => ({
      geometry: fc.oneof({ maxDepth: 4 }, fc.constantFrom(point(1, 1), point(1, 10), null), tie('nest'), tie('nest')),
      nest: fc.record({
        type: fc.constant('GeometryCollection'),
        geometries: fc.array(tie('geometry'), { maxLength: 4 }),
      }),
    }));
    return forAll(
      fc.property(geometry, (value) =>
        assert.equal(
          signed(value).canonical,
          plainText(value, (x) => x, {}),
        ),
      ),
      1000,
    );
  });

  it('has as alternates the hashes of every rounding at every precision, and no others', () =>
    forAll(
      fc.property(anyGeometry(), (value) => {
        const { hash, alternates } = signed(value);
        const all = [6, 7, 8, 9].flatMap((p) => ROUNDINGS.map((round) => plainHash(value, (x) => round(x, p))));
        assert.deepEqual(alternates, [...new Set(all)].filter((other) => other !== hash).sort());
      }),
    ));

  it('never changes with ring start, winding, or the order of holes and parts', () => {
    const ring = fc.array(fc.tuple(anyOrdinate, anyOrdinate), { minLength: 3, maxLength: 8 });
    const polygons = fc.array(fc.array(ring, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 });
    return forAll(
      fc.property(polygons, fc.nat(), fc.boolean(), (parts, turn, flip) => {
        const closed = (open) => [...open, open[0]];
        const turned = (open) => [...open.slice(turn % open.length), ...open.slice(0, turn % open.length)];
        const rewrite = (open) => closed(flip ? turned(open).reverse() : turned(open));
        const other = parts.map(([outer, ...holes]) => [outer, ...holes.reverse()].map(rewrite)).reverse();
        const original = { type: 'MultiPolygon', coordinates: parts.map((rings) => rings.map(closed)) };
        assert.deepEqual(signed({ coordinates: other, type: 'MultiPolygon' }), signed(original));
      }),
    );
  });

  it('always changes when a vertex moves past the precision', () => {
    const ring = fc.uniqueArray(fc.integer({ min: -180, max: 180 }), { minLength: 3, maxLength: 20 });
    const distance = fc.double({ min: 1.1e-7, max: 0.4, noNaN: true });
    return forAll(
      fc.property(ring, fc.nat(), fc.nat(1), distance, (xs, vertex, axis, by) => {
        const coordinates = [xs.map((x) => [x + 0.123456789, x / 7])];
        const before = hashOf({ type: 'Polygon', coordinates });
        coordinates[0][vertex % xs.length][axis] += by;
        assert.notEqual(hashOf({ type: 'Polygon', coordinates }), before);
      }),
    );
  });

  it('reads ordinates as doubles however they are spelled', () => {
    const spelled = (x, rules?) => hashOf(`{"type":"Point","coordinates":[${x},2.000]}`, rules);
    assert.equal(spelled('1.5e1'), hashOf(point(15, 2)));
    assert.equal(spelled('-0'), hashOf(point(0, 2)));
    assert.equal(
      spelled('9007199254740993', { precision: 'exact' }),
      hashOf(point(2 ** 53, 2), { precision: 'exact' }),
    );
  });

  it('says what is wrong with an invalid geometry', () => {
    const refuses = (json, reason, rules?) => assert.throws(() => signed(json, rules), { message: reason });
    refuses('{"type":"Point","coordinates":[1,NaN]}', /finite numbers/);
    refuses('{"type":"Point","coordinates":[1,2,null]}', /finite numbers/, { ignoreZ: true });
    refuses('{"type":"Point","coordinates":[[1,2]]}', /too deep/);
    refuses('{"type":"LineString","coordinates":[1,2]}', /not nested deep enough/);
    refuses('{"type":"Point","coordinates":null}', /no list of coordinates/);
    refuses('{"coordinates":[1,2]}', /no type/);
    refuses('"POINT (1 2)"', /object or null/);
  });
});
