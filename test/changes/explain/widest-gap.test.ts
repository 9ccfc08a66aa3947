import assert from 'node:assert/strict';
import fc from 'fast-check';
import { outlineOf } from '../../../src/changes/explain/outline';
import { widestGap } from '../../../src/changes/explain/widest-gap';
import { featureFrom } from '../../../src/features/label';
import { forAll } from '../../support/property';

const outline = (coordinates) => outlineOf(featureFrom(JSON.stringify({ type: 'LineString', coordinates })));

function toSegment([x, y], [ax, ay], [bx, by]) {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0;
  const t = Math.max(0, Math.min(1, along));
  return Math.hypot(ax + t * (bx - ax) - x, ay + t * (by - ay) - y);
}

function farthest(from, to) {
  return Math.max(...from.map((vertex) => Math.min(...to.map((end, i) => toSegment(vertex, to[i - 1] ?? end, end)))));
}

const ring = (count, radius) =>
  Array.from({ length: count }, (_, i) => [Math.cos, Math.sin].map((f) => radius(i) * f((2 * Math.PI * i) / count)));

describe('the widest gap between outlines', () => {
  it('is what measuring every vertex against every segment gives', () => {
    const ordinate = fc.integer({ min: -1000, max: 1000 });
    const line = fc.array(fc.tuple(ordinate, ordinate), { minLength: 1, maxLength: 150, size: 'max' });
    forAll(
      fc.property(line, line, (a, b) => {
        const expected = Math.max(farthest(a, b), farthest(b, a));
        const { width, isWidest } = widestGap(outline(a), outline(b), false);
        assert.ok(isWidest && Math.abs(width - expected) <= expected * 0.001 + 1e-9, `${width} for ${expected}`);
      }),
    );
  });

  it('is found within the limit on work for large rings', () => {
    const circle = outline(ring(50_000, () => 10));
    for (const [radius, expected] of [
      [(i) => (i === 31_234 ? 11 : 10), 1],
      [() => 12, 2],
    ]) {
      const { width, isWidest } = widestGap(circle, outline(ring(50_000, radius)), false);
      assert.deepEqual([isWidest, Number(width.toFixed(2))], [true, expected]);
    }
  });

  it('gives up on a tangle, and says so', () => {
    const scribble = (seed) =>
      outline(Array.from({ length: 50_000 }, (_, i) => [Math.sin(i * i + seed), Math.sin(i ** 1.5 * seed)]));
    assert.equal(widestGap(scribble(1), scribble(2), false).isWidest, false);
  });
});
