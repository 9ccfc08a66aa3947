import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { atOnce } from '../../src/base/pacing';
import { EntryIndex } from '../../src/registry/entry-index';
import { ROUNDINGS } from '../signature/plain-geometry';
import { statusForPrograms } from '../../src/verdicts/status';
import { conformanceFolder } from '../support/conformance';
import { anyOrdinate, collection, feature, place, point } from '../support/geojson';
import { forAll } from '../support/property';
import { missingFrom } from '../support/changes';
import { checked, sourceOf } from '../support/sources';
import vectors from '../vectors/verdicts.json';

const kinds = ({ notes }) => notes.map(({ kind }) => kind);

describe('verdicts', () => {
  for (const vector of vectors.eachCheckedAlone) {
    it(`follow the vector: ${vector.name}`, async () => {
      for (const [rules, status] of [
        [{}, vector.status],
        [{ idField: 'ref' }, vector.statusWithIdFieldRef],
      ]) {
        const { features, statuses } = await checked(vector.feature, [await sourceOf(vectors.source, rules)]);
        assert.deepEqual(
          statuses.map((each) => statusForPrograms(each)),
          [status],
        );
        assert.deepEqual(kinds(features[0]), vector.notes ?? []);
      }
    });
  }

  for (const set of ['cities', 'counties']) {
    it(`are all matches for ${set} that went through GDAL, PostGIS, QGIS and the rest`, async function () {
      const folder = path.join(conformanceFolder(this, 'roundtrips'), set);
      const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
      const source = await sourceOf(read('original.geojson'));
      assert.equal(fs.readdirSync(folder).length, 13);
      for (const name of fs.readdirSync(folder)) {
        const { statuses } = await checked(read(name), [source]);
        assert.deepEqual(statuses, Array(source.entries.count).fill('match'), name);
      }
    });
  }

  it('are right whether the tables of a large source are built ahead or at need', async () => {
    const at = (i, name = `Place ${i}`, x = i / 7) => place(name, x, 1, { ref: i });
    const official = Array.from({ length: 5000 }, (_, i) => at(i));
    const copies = [0, 2047, 2048, 4999].flatMap((i) => [
      at(i, undefined, Number((i / 7).toFixed(6))),
      at(i, 'Renamed'),
      at(i, undefined, -1),
      at(i, 'Renamed', -1),
    ]);
    const expected = Array(4).fill(['match', 'properties-changed', 'geometry-changed', 'both-changed']).flat();
    for (const isAhead of [true, false]) {
      const source = await sourceOf(official, { idField: 'ref' });
      if (isAhead) atOnce(EntryIndex.of(source.entries).prepare());
      assert.deepEqual((await checked(copies, [source])).statuses, expected);
    }
  });

  it('are matches for a copy at 6 to 9 decimals, whichever way it was rounded', () => {
    const line = fc.array(fc.tuple(anyOrdinate, anyOrdinate), { minLength: 1 });
    return forAll(
      fc.asyncProperty(line, async (coordinates) => {
        const copy = (round, p) => ({
          type: 'LineString',
          coordinates: coordinates.map((xy) => xy.map((x) => round(x, p))),
        });
        const copies = [6, 7, 8, 9].flatMap((p) => ROUNDINGS.map((round) => copy(round, p)));
        const { statuses } = await checked(copies, [await sourceOf({ type: 'LineString', coordinates })]);
        assert.deepEqual(statuses, Array(12).fill('match'));
      }),
    );
  });

  it('take the best status among sources, and the first source on a tie', async () => {
    const sources = [
      await sourceOf([place('Library', 1, 1), place('Both', 3, 3)], {}, 'a'),
      await sourceOf(
        [feature({ title: 'Library' }, point(1, 1)), place('Both', 3, 3), place('Pool', 2, 2)],
        { precision: 2 },
        'b',
      ),
    ];
    const file = [
      feature({ title: 'Library' }, point(1.001, 1)),
      place('Both', 3, 3),
      place('Pool', 9, 9),
      place('New', 8, 8),
    ];
    const { features, ledger } = await checked(file, sources);
    const results = features.map(({ verdict, source }) => `${verdict.status} ${source?.name}`);
    assert.deepEqual(results, ['match b', 'match a', 'geometry-changed b', 'unknown undefined']);
    assert.deepEqual(
      sources.map((source) => missingFrom(ledger, source).length),
      [1, 0],
    );
  });

  it('do not pair by an id that two entries have', async () => {
    const source = await sourceOf([place('a', 1, 1, { ref: 1 }), place('b', 2, 2, { ref: 1 })], { idField: 'ref' });
    assert.deepEqual((await checked(place('c', 3, 3, { ref: 1 }), [source])).statuses, ['unknown']);
  });

  it('check plain records, and pair them by id', async () => {
    const source = await sourceOf(
      [
        { id: 1, n: 1, updated: 1 },
        { id: 2, n: 2 },
      ],
      { idField: 'id', omit: ['updated'] },
    );
    const { statuses } = await checked('{"id":1,"n":1,"updated":2}\n{"id":2,"n":3}\n{"id":3}', [source]);
    assert.deepEqual(statuses, ['match', 'properties-changed', 'unknown']);
  });

  it('give the cause and place of an invalid feature', async () => {
    const text = '[\n{"type":"Feature","😀":1,"geometry":{"type":"Circle"}}]';
    assert.equal((await checked(text, [])).features[0].problem.message, '2:45: "Circle" is not a type of geometry');
  });

  describe('notes', () => {
    it('name the earlier feature that a duplicate repeats', async () => {
      const [a, b] = [place('a', 1, 1), place('b', 2, 2)];
      const { features } = await checked([b, a, a], [await sourceOf([a, b])]);
      assert.deepEqual(
        features.map(({ notes }) => notes),
        [[], [], [{ kind: 'duplicate', of: 1 }]],
      );
    });

    it('find no duplicates and nothing missing in the registered file, where entries differ only in alternates or id', async () => {
      const file = [1.000000011, 1.000000022].flatMap((x) =>
        [1, 2].map((id) => feature({ a: 1 }, point(x, 1), { id })),
      );
      for (const [features, rules] of [
        [[file[0], file[2]], {}],
        [file.slice(0, 2), { idField: 'id' }],
      ]) {
        const source = await sourceOf(features, rules);
        const result = await checked(features, [source]);
        assert.deepEqual(
          [source.entries.count, result.features.flatMap(kinds), missingFrom(result.ledger, source)],
          [2, [], []],
        );
      }
    });

    it('name both coordinate systems, even where the file names its own last', async () => {
      const crs = { type: 'name', properties: { name: 'EPSG:4269' } };
      const source = await sourceOf(place('a', 1, 1));
      const { features } = await checked({ ...collection(place('a', 1, 1)), crs }, [source]);
      assert.deepEqual(features[0].notes, [{ kind: 'crs', file: 'EPSG:4269', source: 'OGC:CRS84' }]);
    });
  });

  it('count an edited feature on a shared point as one entry, and the rest there as missing', async () => {
    const source = await sourceOf(['a', 'b', 'c'].map((name) => place(name, 1, 1)));
    const { ledger } = await checked([place('a', 1, 1), place('edited', 1, 1)], [source]);
    assert.equal(missingFrom(ledger, source).length, 1);
  });
});
