import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Outline } from '../../src/changes/explain/outline';
import { movedVertices as between } from '../../src/map/host/moved-vertices';
import { forAll } from '../support/property';

const movedVertices = (before, after) => between(new Outline(before), new Outline(after));
const line = (...coordinates) => ({ type: 'LineString', coordinates });
const circle = (count) =>
  Array.from({ length: count }, (_, i) => [Math.cos((6 * i) / count), Math.sin((6 * i) / count)]);
const polygon = (ring) => ({ type: 'Polygon', coordinates: [[...ring, ring[0]]] });

describe('the vertices that moved', () => {
  it('are found wherever the ring starts, whichever way it runs, and through noise', () => {
    const property = fc.property(fc.integer({ min: 4, max: 200 }), fc.nat(), fc.nat(), (count, which, start) => {
      const ring = circle(count).map((position) => position.map((ordinate) => Number(ordinate.toFixed(11))));
      const from = ring[which % count];
      const rounded = (position) => position.map((ordinate) => Number(ordinate.toFixed(8)));
      const to = rounded([from[0] * 1.001, from[1] * 1.001]);
      const copy = ring
        .map(rounded)
        .with(which % count, to)
        .reverse();
      const turned = [...copy.slice(start % count), ...copy.slice(0, start % count)];
      assert.deepEqual(movedVertices(polygon(ring), polygon(turned)), [[from, to]]);
    });
    forAll(property);
  });

  it('are each paired with where they came from', () => {
    const before = line([0, 0], [1, 0], [2, 0], [3, 0], [4, 0]);
    const after = line([0, 0.2], [1, 0], [2, 0], [3, 0], [4, 0.1]);
    assert.equal(JSON.stringify(movedVertices(before, after)), '[[[4,0],[4,0.1]],[[0,0],[0,0.2]]]');
  });

  it('include one that was added or removed, which stays in its place', () => {
    const [straight, bent] = [line([0, 0], [2, 0]), line([0, 0], [1, 1], [2, 0])];
    assert.equal(JSON.stringify(movedVertices(straight, bent)), '[[[1,1],[1,1]]]');
    assert.equal(JSON.stringify(movedVertices(bent, straight)), '[[[1,1],[1,1]]]');
  });

  it('are none for a point, or for a shape that moved as a whole', () => {
    assert.deepEqual(movedVertices({ type: 'Point', coordinates: [0, 0] }, { type: 'Point', coordinates: [1, 0] }), []);
    assert.deepEqual(movedVertices(polygon(circle(9)), polygon(circle(9).map(([x, y]) => [x + 0.1, y]))), []);
  });
});
