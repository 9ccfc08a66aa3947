import assert from 'node:assert/strict';
import fc from 'fast-check';
import { diff } from '../../../src';
import { Conversions } from '../../../src/changes/converted/conversions';
import { spliceBetween } from '../../../src/changes/restore/patch';
import { analyzeJson } from '../../../src/documents/json-analysis';
import { registered } from '../../support/changes';
import { forAll } from '../../support/property';
import { FIELDS, anyConversion, anyPlaces, converted, edited, movedNorth, published } from './copies';

const RUNS = 80;

/** What became of each place, in the source's order. */
async function changesOf(places, conversion, copy = places) {
  const changes = [];
  const options = { converted: true };
  for await (const change of diff(published(places, conversion), converted(copy, conversion), options)) {
    if (change.new) changes.push({ ...change, passes: ['unchanged', 'converted'].includes(change.status) });
  }
  return conversion.isReordered ? changes.reverse() : changes;
}

/** In metres: the bound that the verdicts state, which is 1 cm where they state none. */
function statedBound(changes) {
  const [, number = 1, unit = 'cm'] =
    /within ([\d.]+) (c?m)/.exec(changes.flatMap(({ allowed = [] }) => allowed).join()) ?? [];
  return number / (unit === 'cm' ? 100 : 1);
}

const failing = (changes) => changes.flatMap(({ passes }, index) => (passes ? [] : [index]));

describe('any mix of the allowed conversions', () => {
  it('is recognised, and pairs each feature with its own original', () =>
    forAll(
      fc.asyncProperty(anyPlaces, anyConversion, async (places, conversion) => {
        assert.deepEqual(
          (await changesOf(places, conversion)).map(({ passes, old }) => [passes, old?.index]),
          places.map((_, index) => [true, index]),
        );
      }),
      RUNS,
    ));

  it('hides no vertex that ends up past the stated bound', () =>
    forAll(
      fc.asyncProperty(anyPlaces, anyConversion, fc.nat(), fc.nat(), async (places, conversion, which, vertex) => {
        const index = which % places.length;
        // Rounding may take it back by as much as the bound.
        const metres = 2.1 * statedBound(await changesOf(places, conversion));
        const { properties, positions } = places[index];
        const at = vertex % positions.length;
        const copy = places.with(index, {
          properties,
          positions: positions.with(at, movedNorth(positions[at], metres)),
        });
        const changes = await changesOf(places, conversion, copy);
        // A source in degrees also holds each feature as it is at 6 decimals, and that is a match by design.
        fc.pre(!changes[index].notes.some(({ kind }) => kind === 'rounded'));
        assert.deepEqual(failing(changes), [index]);
        assert.deepEqual(
          [changes[index].old?.index, changes[index].differences.map(({ kind }) => kind)],
          [index, ['moved']],
        );
      }),
      RUNS,
    ));

  it('hides no changed value in a field that is compared', () =>
    forAll(
      fc.asyncProperty(anyPlaces, anyConversion, fc.nat(), fc.nat(), async (places, conversion, which, column) => {
        const index = which % places.length;
        const kept = FIELDS.filter((name) => !conversion.dropped.includes(name));
        const name = kept[column % kept.length];
        const copy = places.with(index, { ...places[index], properties: edited(places[index].properties, name) });
        const changes = await changesOf(places, conversion, copy);
        assert.deepEqual(failing(changes), [index]);
        assert.deepEqual(
          changes[index].differences.map(({ field }) => field),
          [name],
        );
      }),
      RUNS,
    ));

  it('hides no shift of the whole layer by 10 m', () =>
    forAll(
      fc.asyncProperty(anyPlaces, anyConversion, async (places, conversion) => {
        const copy = places.map((place) => ({
          ...place,
          positions: place.positions.map((each) => movedNorth(each, 10)),
        }));
        assert.equal(failing(await changesOf(places, conversion, copy)).length, places.length);
      }),
      RUNS,
    ));
});

describe('a converted document that is being edited', () => {
  async function settled(text, source, originals) {
    const work = analyzeJson(text, [source]);
    let step = work.next();
    while (!step.done) step = work.next();
    const conversions = new Conversions(step.value, async () => originals, { followsEdits: true });
    await conversions.settle();
    return conversions;
  }
  const verdictsOf = ({ analysis }) => Array.from({ length: analysis.total }, (_, index) => analysis.verdict(index));
  const anyEdit = fc.tuple(fc.nat(), fc.constantFrom('move', 'copy', 'undo', ...FIELDS));

  it('has the verdicts of a fresh analysis after each pause', () =>
    forAll(
      fc.asyncProperty(
        anyPlaces,
        anyConversion,
        fc.array(anyEdit, { minLength: 1, maxLength: 5 }),
        async (places, conversion, edits) => {
          const { source, originals } = await registered(published(places, conversion));
          const textOf = (some) => JSON.stringify(converted(some, conversion));
          let current = places;
          const typed = await settled(textOf(current), source, originals);
          for (const [which, what] of edits) {
            const index = which % places.length;
            const { properties, positions } = current[index];
            const before = textOf(current);
            if (what === 'move') {
              current = current.with(index, { properties, positions: positions.map((each) => movedNorth(each, 5)) });
            } else if (what === 'copy') current = current.with(index, current.at(index - 1));
            else if (what === 'undo') current = current.with(index, places[index]);
            else current = current.with(index, { properties: edited(properties, what), positions });

            const after = textOf(current);
            if (after === before) continue;
            const { start, end, text } = spliceBetween(before, after);
            assert.ok(typed.analysis.update(after, [{ offset: start, removed: end - start, inserted: text.length }]));
            await typed.settle();
            assert.deepEqual(verdictsOf(typed), verdictsOf(await settled(after, source, originals)));
          }
        },
      ),
      RUNS,
    ));
});
