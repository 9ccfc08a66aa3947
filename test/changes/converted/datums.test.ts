import assert from 'node:assert/strict';
import fc from 'fast-check';
import { InputError } from '../../../src/base/errors';
import { GeometryConversion } from '../../../src/changes/converted/geometry-conversion';
import { Route } from '../../../src/changes/converted/route';
import { Outline } from '../../../src/changes/explain/outline';
import { forAll } from '../../support/property';
import { sourceOf } from '../../support/sources';
import {
  type Shape,
  TRIPS,
  eachPosition,
  inDegrees,
  layerOf,
  movedBy,
  outcomeOf,
  randomFrom,
  shapesAt,
} from './layers';

const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const british = TRIPS['EPSG:1314'];
const esri = TRIPS['ESRI:108190'];

describe('a datum shift', () => {
  for (const [code, trip] of Object.entries(TRIPS)) {
    it(`is found to be ${code} though most features were moved`, async () => {
      const shapes = shapesAt(trip.corner, 30, 1, randomFrom(1));
      for (const angleOf of [(): number => 1, (i: number): number => i]) {
        const edited = shapes.map((shape, i) => (i < 24 ? movedBy(shape, 2, angleOf(i)) : shape));
        const { failing, offered } = await outcomeOf(layerOf(shapes, trip.crs), layerOf(inDegrees(edited, trip, 6)));
        assert.deepEqual([failing, offered], [upTo(24), undefined]);
      }
    });
  }

  it('is not exchanged for another that most features were moved onto', async () => {
    const shapes = shapesAt(esri.corner, 30, 1, randomFrom(2));
    const copy = [...inDegrees(shapes.slice(0, 27), esri, 6), ...inDegrees(shapes.slice(27), TRIPS['EPSG:1188'], 6)];
    assert.deepEqual((await outcomeOf(layerOf(shapes, esri.crs), layerOf(copy))).failing, upTo(27));
  });

  it('is named and offered within one datum, and not passed', async () => {
    const shapes = shapesAt(esri.corner, 10, 1, randomFrom(3));
    const [source, copy] = [TRIPS['EPSG:1188'], esri].map((trip) => layerOf(inDegrees(shapes, trip, 8)));
    const { failing, said, offered } = await outcomeOf(source, copy);
    assert.deepEqual(failing, upTo(10));
    assert.match(said, /as by the datum shift ESRI:108190/);
    assert.deepEqual((await outcomeOf(source, copy, offered)).failing, []);
  });

  it('is fitted within the accuracy of a published one, unless a feature agrees with that exactly', async () => {
    const shapes = shapesAt(british.corner, 20, 1, randomFrom(4));
    const failingAfter = async (metresOf: (i: number) => number): Promise<number[]> => {
      const copy = inDegrees(
        shapes.map((shape, i) => movedBy(shape, metresOf(i), 0)),
        british,
        6,
      );
      return (await outcomeOf(layerOf(shapes, british.crs), layerOf(copy))).failing;
    };
    assert.deepEqual(await failingAfter(() => 1.5), []);
    assert.deepEqual(await failingAfter((i) => (i < 19 ? 1.5 : 0)), upTo(19));
    assert.deepEqual(await failingAfter((i) => (i < 15 ? 1.5 : 0.5)), upTo(20));
    assert.deepEqual(await failingAfter(() => 15), upTo(20));
  });
});

describe('the tolerance that is offered', () => {
  const trip = TRIPS['one datum'];
  const snapped = (ordinate: number): number => Math.round((ordinate - Math.PI) / 1.2345e-4) * 1.2345e-4 + Math.PI;
  const losses: [RegExp, (shapes: Shape[]) => Shape[]][] = [
    [/snapped to a grid/, (shapes) => eachPosition(inDegrees(shapes, trip), (position) => position.map(snapped))],
    [/rounded to 4 decimals/, (shapes) => inDegrees(shapes, trip, 4)],
    [/float32/, (shapes) => eachPosition(inDegrees(shapes, trip), (position) => position.map(Math.fround))],
    [
      /simplified/,
      (shapes) =>
        inDegrees(
          shapes.map((shape) => shape.filter((_, i) => i % 2 === 0)),
          trip,
          6,
        ),
    ],
    [
      /and then reprojected/,
      (shapes) =>
        inDegrees(
          eachPosition(shapes, (position) => position.map(Math.round)),
          trip,
        ),
    ],
    [
      /layer shifted 7 m east/,
      (shapes) =>
        inDegrees(
          shapes.map((shape) => movedBy(shape, 7, 0)),
          trip,
          6,
        ),
    ],
  ];
  for (const [cause, lose] of losses) {
    it(`passes all but an edit, where the cause is "${cause.source}"`, async () => {
      const shapes = shapesAt(trip.corner, 12, 24, randomFrom(5));
      const edited = shapes.with(3, shapes[3].with(2, movedBy(shapes[3], 40, 0)[2]));
      const files = [layerOf(shapes, trip.crs), layerOf(lose(edited))] as const;
      const { said, offered } = await outcomeOf(...files);
      assert.match(said, cause);
      assert.deepEqual((await outcomeOf(...files, offered)).failing, [3]);
    });
  }
});

describe("a geometry's record", () => {
  const outlineOf = (shape: Shape): Outline => new Outline({ type: 'MultiPoint', coordinates: shape });
  const routeFor = (crs: string, old: Shape, now: Shape): Route =>
    Route.between({ crs }, outlineOf(old), { crs: 'OGC:CRS84' }, outlineOf(now));
  const passes = (conversion: GeometryConversion, old: Shape, now: Shape): boolean =>
    conversion.agrees(conversion.place(outlineOf(old), outlineOf(now)), outlineOf(now));

  it('judges as the conversion that it was learned as', async () => {
    const source = await sourceOf([]);
    const anyCopy = fc.record({
      trip: fc.constantFrom(...Object.values(TRIPS)),
      count: fc.integer({ min: 1, max: 30 }),
      decimals: fc.constantFrom(undefined, 4, 5, 6, 7),
      offset: fc.constantFrom(0, 0.9),
      tolerance: fc.constantFrom(0, 0.5, 10),
      seed: fc.nat(1000),
    });
    forAll(
      fc.property(anyCopy, ({ trip, count, decimals, offset, tolerance, seed }) => {
        const random = randomFrom(seed);
        const shapes = shapesAt(trip.corner, count, 1 + (seed % 3), random);
        const copyMovedBy = (metres: number): Shape[] =>
          inDegrees(
            shapes.map((shape) => movedBy(movedBy(shape, offset, 0), metres * random(), 7 * random())),
            trip,
            decimals,
          );
        const copy = copyMovedBy(0);
        const pairs = shapes.map((shape, i) => ({ old: outlineOf(shape), now: outlineOf(copy[i]), weight: 1 }));
        const learned = GeometryConversion.learned(
          routeFor(trip.crs, shapes[0], copy[0]),
          pairs,
          source,
          tolerance,
          false,
        );
        const record = JSON.parse(JSON.stringify(learned.record));
        const recorded = GeometryConversion.recorded(routeFor(trip.crs, shapes.at(-1), copy.at(-1)), record, source);
        assert.deepEqual(recorded.record, learned.record);
        for (const edited of [0, 0.05, 1, 20].map(copyMovedBy)) {
          const [before, after] = [learned, recorded].map((each) =>
            shapes.map((shape, i) => passes(each, shape, edited[i])),
          );
          assert.deepEqual(after, before);
        }
      }),
      60,
    );
  });

  it('may be written by hand, and is tighter for a lower bound', async () => {
    const source = await sourceOf([]);
    const shapes = shapesAt(esri.corner, 20, 1, randomFrom(6));
    const copy = inDegrees(shapes, esri, 6);
    const passingUnder = (record: object): number => {
      const conversion = GeometryConversion.recorded(routeFor(esri.crs, shapes[0], copy[0]), record, source);
      return shapes.filter((shape, i) => passes(conversion, shape, copy[i])).length;
    };
    assert.equal(passingUnder({ datumShift: 'ESRI:108190', within: 0.08 }), 20);
    assert.equal(passingUnder({ within: 0.08 }), 20);
    assert.equal(passingUnder({ datumShift: 'none', within: 0.08 }), 0);
    assert.ok(passingUnder({ within: 0.03 }) < 15);
    assert.ok(passingUnder({ within: 0.03, decimals: 6 }) < 15);
    assert.throws(
      () => passingUnder({ datumShift: 'EPSG:1314' }),
      (error) => error instanceof InputError && error.message.includes('"EPSG:1314"'),
    );
  });
});
