import assert from 'node:assert/strict';
import fc from 'fast-check';
import atlas from 'world-atlas/countries-50m.json';
import { MARKS } from '../../src/documents/review/marks';
import { packShape } from '../../src/map/packed-shapes';
import { overlap } from '../../src/map/scene/box';
import { extentOf, openingExtentOf } from '../../src/map/scene/extent';
import { paintLayersOf } from '../../src/map/scene/frame';
import { featureAt } from '../../src/map/scene/hit';
import { layOutLabels } from '../../src/map/scene/label-layout';
import { gridOf, scaleBarOf } from '../../src/map/scene/measures';
import { outlinesOf } from '../../src/map/scene/outlines';
import { longitudeOf, xOfLongitude, yOfLatitude } from '../../src/map/scene/projection';
import { Scene } from '../../src/map/scene/scene';
import { crossingsAt } from '../../src/map/scene/shape';
import { point } from '../support/geojson';
import { forAll } from '../support/property';

const GLOBE = { kind: 'globe' };
const PLANE = { kind: 'plane', crs: undefined, isMetric: false };
const ring = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];
const polygon = (...coordinates) => ({ type: 'Polygon', coordinates });
const longitudes = ({ left, right }) => [left, right].map((x) => Math.round(longitudeOf(x)));

function sceneOf(geometries, space = PLANE, marks = [], hidden = []) {
  const numbers = [];
  for (const geometry of geometries) packShape(geometry, numbers);
  const scene = new Scene(space, new Set(hidden));
  const codes = geometries.map((_, i) => MARKS.indexOf(marks[i] ?? 'match'));
  scene.splice({ from: 0, removed: 0, marks: codes, shapes: Float64Array.from(numbers) });
  return scene;
}

describe("the map's scene", () => {
  it('fits data that spans the antimeridian as one piece, and the whole world from -180', () => {
    const extent = (xs) =>
      longitudes(
        extentOf(
          sceneOf(
            xs.map((x) => point(x, 0)),
            GLOBE,
          ).figures.map(({ shape }) => shape),
          GLOBE,
        ),
      );
    assert.deepEqual(extent([177, -178]), [177, 182]);
    assert.deepEqual(extent([-170, -100, -30, 60, 120, 175]), [-170, 175]);
    assert.deepEqual(
      extent([-100, 0, 90]).map((x) => (x + 360) % 360),
      [260, 90],
    );
  });

  it('opens on the points within an area that matches, but shows all of one that does not', () => {
    const geometries = [polygon(ring(0, 0, 90)), point(40, 40), point(50, 50)];
    const across = (marks) => (({ left, right }) => [left, right])(openingExtentOf(sceneOf(geometries, PLANE, marks)));
    assert.deepEqual(across([]), [30, 60]);
    assert.deepEqual(across(['geometry-changed']), [0, 90]);
  });

  it('gives a click to a point, else a line, else the smallest area, and not to a hole or what is hidden', () => {
    const line = {
      type: 'LineString',
      coordinates: [
        [0, 100],
        [400, 100],
      ],
    };
    const geometries = [
      point(100, 100),
      line,
      polygon(ring(50, 50, 100)),
      polygon(ring(0, 0, 400), ring(250, 250, 100)),
    ];
    const at = (x, y, scene = sceneOf(geometries)) => featureAt(scene, { x, y: -y }, 1);
    assert.deepEqual([at(104, 100), at(130, 102), at(70, 70), at(200, 200), at(300, 300)], [0, 1, 2, 3, undefined]);
    assert.equal(at(104, 100, sceneOf(geometries, PLANE, ['unknown'], ['unknown'])), 1);
  });

  it('gives a click on any copy of the world to the worst of the features there', () => {
    const scene = sceneOf(Array(3).fill(point(-179, 0)), GLOBE, ['match', 'unknown', 'match']);
    assert.equal(featureAt(scene, { x: xOfLongitude(181), y: yOfLatitude(0) }, 100), 1);
  });

  it('draws an area that is too small to see as an icon', () => {
    const view = { left: 0, top: -100, right: 100, bottom: 0, scale: 1 };
    const layers = paintLayersOf(sceneOf([polygon(ring(10, 10, 2)), polygon(ring(20, 20, 50))]), view);
    const { icons, outlines } = layers.find(({ mark }) => mark === 'match');
    assert.deepEqual([icons, outlines.length], [[11, 89], 1]);
  });

  it('has land where there is land, on both sides of the antimeridian and at the pole', () => {
    const { land } = outlinesOf(atlas);
    const crossingsWestOf = (paths, x, y) => crossingsAt(paths, yOfLatitude(y)).filter((at) => at < xOfLongitude(x));
    const isLand = ([x, y]) =>
      land.some(({ paths }) => [x, x + 360].some((lon) => crossingsWestOf(paths, lon, y).length % 2));
    assert.deepEqual(
      [
        [-123, 45],
        [175, 67],
        [-177, 67],
        [0, -82],
      ].filter((spot) => !isLand(spot)),
      [],
    );
    assert.deepEqual(
      [
        [0, 67],
        [-30, 66.5],
        [-20, -16.5],
        [51, 42],
        [0, 71.2],
      ].filter(isLand),
      [],
    );
  });

  it('shortens the scale bar with latitude, and names the lines of the grid', () => {
    const [x, y, reach] = [xOfLongitude(180), yOfLatitude(60), 200 / 1024];
    const view = { left: x - reach, right: x + reach, top: y - reach, bottom: y + reach, scale: 1024 };
    // At zoom 10 a pixel is 152.87 m at the equator, and half of that here.
    const { pixels, text } = scaleBarOf(view, GLOBE);
    assert.deepEqual([Math.round(pixels), text], [65, '5 km']);
    assert.deepEqual(
      gridOf(view, GLOBE).columns.map(({ text }) => text),
      ['179.8°E', '180°', '179.8°W'],
    );
    assert.equal(scaleBarOf(view, PLANE).text, '0.1 map units');
  });

  it('never lets labels cover each other', () => {
    const wish = fc.record({ x: fc.nat(300), y: fc.nat(300), width: fc.nat(120), hasIcon: fc.boolean() });
    const screen = { left: -200, top: -200, right: 500, bottom: 500 };
    assert.ok(layOutLabels([{ x: 0, y: 0, width: 50, hasIcon: true }], screen)[0].left > 0);
    const areApart = (boxes) => boxes.every((a, i) => boxes.slice(0, i).every((b) => !overlap(a, b)));
    forAll(
      fc.property(fc.array(wish, { size: 'medium' }), (wishes) =>
        areApart(layOutLabels(wishes, screen).filter(Boolean)),
      ),
    );
  });
});
