import assert from 'node:assert/strict';
import fc from 'fast-check';
import { groupRings } from '../../src/formats/geometry/rings';
import { readWkb } from '../../src/formats/geometry/wkb';
import { readWkt } from '../../src/formats/geometry/wkt';
import { Unreadable } from '../../src/formats/lines';
import { forAll } from '../support/property';
import { point } from './support';

describe('readWkt', () => {
  it('keeps heights and leaves out measures', () => {
    for (const text of ['POINT Z (1 2 3)', 'point(1 2 3)', 'POINT ZM(1 2 3 4)', 'SRID=4326;POINT(1 2 3 4)']) {
      assert.deepEqual(readWkt(text), point(1, 2, 3), text);
    }
    for (const text of ['POINT M (1 2 3)', 'POINTM(1 2 3)', 'Point (+1. .2e1)']) {
      assert.deepEqual(readWkt(text), point(1, 2));
    }
  });

  it('reads both spellings of a MultiPoint, and empty parts', () => {
    assert.deepEqual(readWkt('MULTIPOINT (1 2, 3 4)'), readWkt('MULTIPOINT ((1 2), (3 4))'));
    assert.deepEqual(readWkt('GEOMETRYCOLLECTION (POINT EMPTY, POLYGON EMPTY)').geometries, [
      point(),
      { type: 'Polygon', coordinates: [] },
    ]);
  });

  it('says what is wrong', () => {
    assert.throws(() => readWkt('POINT (1)'), /has "\)" where a number should be/);
    assert.throws(() => readWkt('LINESTRING (1 2, 3 4'), /ends where "\)" should be/);
    assert.throws(() => readWkt('POINT (1 2) 3'), /has "3" where its end should be/);
    assert.throws(() => readWkt('CIRCULARSTRING (0 0, 1 1, 2 0)'), /is a CircularString/);
    assert.throws(() => readWkt('GEOMETRYCOLLECTION('.repeat(5000)), /nested over 100 deep/);
  });
});

describe('readWkb', () => {
  const [ONE, TWO, THREE] = ['3ff0', '4000', '4008'].map((top) => top.padEnd(16, '0'));
  const read = (hex) => readWkb(Buffer.from(hex, 'hex'));

  it("reads big-endian geometry with ISO's dimensions or PostGIS's", () => {
    assert.deepEqual(read(`00000003e9${ONE}${TWO}${THREE}`), point(1, 2, 3));
    assert.deepEqual(read(`0080000001${ONE}${TWO}${THREE}`), point(1, 2, 3));
    assert.deepEqual(read(`00000007d1${ONE}${TWO}${THREE}`), point(1, 2));
    assert.deepEqual(read(`0000000bb9${ONE}${TWO}${THREE}${ONE}`), point(1, 2, 3));
  });

  it('finds any other bytes unreadable, and never fails otherwise', () =>
    forAll(
      fc.property(fc.integer({ min: 0, max: 20 }), fc.uint8Array({ maxLength: 15 }), (type, rest) => {
        fc.pre(rest.length !== 4);
        const bytes = Uint8Array.of(1, type, 0, 0, 0, ...rest.map((byte, i) => (i === 0 ? byte | 2 : byte)));
        assert.throws(() => readWkb(bytes), Unreadable);
      }),
    ));
});

describe('groupRings', () => {
  const outer = (low, high) => [
    [low, low],
    [low, high],
    [high, high],
    [high, low],
    [low, low],
  ];
  const hole = (low, high) => outer(low, high).reverse();

  it('gives each hole to the smallest ring around it, in any order', () => {
    const polygons = [[outer(0, 10), hole(1, 9)], [outer(2, 8), hole(3, 7)], [outer(20, 30)]];
    const asSet = (list) => new Set(list.map((polygon) => JSON.stringify(polygon)));
    forAll(
      fc.property(fc.shuffledSubarray(polygons.flat(), { minLength: 5 }), (rings) => {
        assert.deepEqual(asSet(groupRings(rings).coordinates), asSet(polygons));
      }),
    );
  });

  it('keeps a hole that touches its outer ring', () => {
    const touching = [
      [0, 5],
      [5, 2],
      [5, 8],
      [0, 5],
    ];
    assert.deepEqual(groupRings([outer(0, 10), touching]).coordinates, [[outer(0, 10), touching]]);
  });

  it('makes a polygon of a hole that is in no ring', () => {
    const corner = [
      [0, 0],
      [0, 10],
      [10, 0],
      [0, 0],
    ];
    assert.deepEqual(groupRings([corner, hole(8, 9)]).coordinates, [[corner], [hole(8, 9)]]);
  });
});
