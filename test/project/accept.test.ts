import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { temporaryFolder } from '../../scripts/clean-up';
import { Conversions } from '../../src/changes/converted/conversions';
import { Explainer } from '../../src/changes/explain/explainer';
import { Originals } from '../../src/changes/originals/originals';
import { OriginalsStore } from '../../src/changes/originals/originals-store';
import { accept, planAcceptance } from '../../src/project/accept';
import { registerFile, registerInput } from '../../src/project/register';
import { sourceFile } from '../../src/registry/source-files';
import { SignedSourceError, featureSources, withSource } from '../../src/registry/source';
import { loadRegistry, updateRegistry } from '../../src/registry/storage';
import { FileAnalysis } from '../../src/verdicts/file-analysis';
import { isChanged } from '../../src/verdicts/status';
import { collection, feature, place, point } from '../support/geojson';
import { inMercator } from '../support/mercator';
import { forAll } from '../support/property';
import { inputOf } from '../support/sources';

const TOWNS = ['Salem', 'Keizer', 'Dallas'].map((name, ref) => place(name, ref + 0.123456789, 45, { ref, people: 10 }));
const edited = (town, properties, geometry = town.geometry) => feature({ ...town.properties, ...properties }, geometry);
const inSystem = (name, features) => ({ ...collection(...features), crs: { type: 'name', properties: { name } } });
const CSV = { translated: { format: 'CSV', untyped: true } };
const quiet = { warn() {} };

describe('accepting changes', () => {
  const folder = temporaryFolder();
  let count = 0;

  /** A registry of one source, whose file stays as it was. */
  async function project(official, rules = {}, { hasFile = true } = {}) {
    const registry = join(folder, `${count++}.jsonl`);
    await registerInput(inputOf(official), { registry, source: 'towns' }, { ...quiet, rules });
    const source = async () => featureSources(await loadRegistry(registry))[0];
    const originalsOf = async (of) =>
      hasFile ? Originals.read(of, 'towns.json', async () => inputOf(official)) : Originals.unavailable(of, 'gone');

    async function check(data, more = {}) {
      const analysis = await FileAnalysis.of(inputOf(data, more), [await source()]);
      await new Conversions(analysis, originalsOf).settle();
      const statuses = Array.from({ length: analysis.total }, (_, index) => analysis.status(index));
      return { analysis, statuses, explainer: new Explainer(analysis, originalsOf) };
    }

    return {
      registry,
      source,
      check,
      statuses: async (data, more = {}) => (await check(data, more)).statuses,
      /** Those at `indexes`, or all that have changed. */
      async accept(data, { indexes = undefined, more = {}, dropSignature = false } = {}) {
        const { analysis, statuses, explainer } = await check(data, more);
        const changed = indexes ?? statuses.flatMap((status, index) => (isChanged(status) ? [index] : []));
        const acceptances = await planAcceptance([{ analysis, explainer, indexes: changed }]);
        if (acceptances.length > 0) await accept(acceptances, { registry, dropSignature }, quiet);
      },
    };
  }

  for (const rules of [{}, { idField: 'ref' }, { idField: 'ref', omit: ['ref'] }]) {
    it(`puts the present state in place of the old entry, under the rules ${JSON.stringify(rules)}`, async () => {
      const towns = await project(TOWNS, rules);
      const copy = [TOWNS[0], edited(TOWNS[1], { people: 11 }), edited(TOWNS[2], {}, point(9, 9))];
      await towns.accept(copy, { indexes: [1] });
      assert.deepEqual(await towns.statuses(copy), ['match', 'match', 'geometry-changed']);
      await towns.accept(copy);
      assert.deepEqual(await towns.statuses(copy), ['match', 'match', 'match']);
      assert.deepEqual(await towns.statuses(TOWNS), ['match', 'properties-changed', 'geometry-changed']);
      assert.equal((await towns.source()).entries.count, 3);
    });
  }

  it('never again gives the old value as the original', async () => {
    const towns = await project(TOWNS, { idField: 'ref' });
    await towns.accept([edited(TOWNS[1], { people: 11 })]);
    const { analysis, explainer } = await towns.check([edited(TOWNS[1], { people: 12 })]);
    assert.equal((await explainer.rowOf({ index: 0, verdict: analysis.verdict(0) })).original, undefined);
  });

  it("keeps the source's names, types and precision, and takes in none of the user's own fields", async () => {
    const towns = await project(TOWNS, { idField: 'ref' });
    const { fields, types } = await towns.source();
    const table = [feature({ NAME: 'Keizer', REF: '1', PEOPLE: '11', note: 'mine' }, point(1.123457, 45))];
    assert.deepEqual(await towns.statuses(table, CSV), ['properties-changed']);
    await towns.accept(table, { more: CSV });
    assert.deepEqual(await towns.statuses(table, CSV), ['match']);
    assert.deepEqual(await towns.statuses([edited(TOWNS[1], { people: 11 })]), ['match']);
    const after = await towns.source();
    assert.deepEqual([after.fields, after.types], [fields, types]);
  });

  it('takes plain records, and ids that are members of the feature', async () => {
    const records = await project(
      [
        { sku: 'a', price: 1 },
        { sku: 'b', price: 2 },
      ],
      { idField: 'sku' },
    );
    await records.accept([{ sku: 'b', price: 3 }]);
    assert.deepEqual(
      await records.statuses([
        { sku: 'b', price: 3 },
        { sku: 'b', price: 2 },
      ]),
      ['match', 'properties-changed'],
    );

    const towns = await project(
      TOWNS.map((town, id) => ({ ...town, id })),
      { idField: 'id' },
    );
    const copy = [{ ...edited(TOWNS[1], { people: 11 }, point(9, 9)), id: 1 }];
    await towns.accept(copy);
    assert.deepEqual([await towns.statuses(copy), (await towns.source()).entries.count], [['match'], 3]);
  });

  it('replaces the right one of several entries at one place, or refuses if only the original could tell', async () => {
    const flats = [1, 2, 3].map((flat) => place(`Flat ${flat}`, 5, 5, { rent: 100 * flat }));
    const copy = [edited(flats[1], { rent: 250 })];
    const building = await project(flats);
    await building.accept(copy);
    assert.deepEqual(await building.statuses(flats), ['match', 'properties-changed', 'match']);

    const withoutFile = await project(flats, {}, { hasFile: false });
    await assert.rejects(withoutFile.accept(copy), /"Flat 2" cannot be accepted: several entries of "towns"/);
    await withoutFile.accept([flats[0], ...copy, flats[2]]);
    assert.deepEqual(await withoutFile.statuses(flats), ['match', 'properties-changed', 'match']);
  });

  for (const [what, copy, reason] of [
    [
      'a file in another system, even with no originals at hand',
      inSystem('EPSG:3857', [edited(TOWNS[1], {}, point(125063, 5621521))]),
      /the file is in EPSG:3857/,
    ],
    [
      'numbers of another system',
      [edited(TOWNS[1], {}, point(125063, 5621521))],
      /not in the coordinate system of "towns"/,
    ],
    [
      'an edited second copy',
      [edited(TOWNS[1], { people: 11 }), TOWNS[1]],
      /another feature of this file still matches/,
    ],
    ['a feature that has not changed', [TOWNS[1]], /it has not changed/],
  ]) {
    it(`refuses ${what}, and writes nothing`, async () => {
      const towns = await project(TOWNS, { idField: 'ref' }, { hasFile: Array.isArray(copy) });
      const before = fs.readFileSync(towns.registry, 'utf8');
      await assert.rejects(towns.accept(copy, { indexes: [0] }), reason);
      assert.equal(fs.readFileSync(towns.registry, 'utf8'), before);
    });
  }

  it("takes a move from a file that names no system, where others of its features have the source's numbers", async () => {
    const posts = [1, 2].map((ref) => place(`Post ${ref}`, 500_000 + ref, 4_970_000, { ref }));
    const grid = await project(inSystem('EPSG:32610', posts), { idField: 'ref' });
    const copy = [posts[0], edited(posts[1], {}, point(500_010, 4_970_000))];
    await grid.accept(copy);
    assert.deepEqual(await grid.statuses(copy), ['match', 'match']);
  });

  for (const [what, convert, reason] of [
    [
      'reprojected',
      (all) =>
        inSystem(
          'EPSG:3857',
          all.map((town) => edited(town, {}, point(...inMercator(town.geometry.coordinates)))),
        ),
      /reprojected from/,
    ],
    [
      'cut down',
      (all) => all.map(({ properties: { ref, people }, geometry }) => feature({ ref, people }, geometry)),
      /1 field that the file lacks/,
    ],
    [
      'renamed',
      (all) => all.map(({ properties: { name, ...rest }, geometry }) => feature({ title: name, ...rest }, geometry)),
      /name as title/,
    ],
  ]) {
    it(`refuses a changed value in a copy that was ${what}`, async () => {
      const towns = await project(TOWNS, { idField: 'ref' });
      const copy = convert(TOWNS.with(1, edited(TOWNS[1], { people: 11 })));
      assert.deepEqual(await towns.statuses(copy), ['converted', 'properties-changed', 'converted']);
      await assert.rejects(
        towns.accept(copy),
        (error) => /a converted copy/.test(error.message) && reason.test(error.message),
      );
    });
  }

  it('finds the original of an accepted feature in the file that it was accepted from', async () => {
    const [registry, official, copy] = ['files.jsonl', 'official.json', 'copy.json'].map((name) => join(folder, name));
    fs.writeFileSync(official, JSON.stringify(TOWNS));
    fs.writeFileSync(copy, JSON.stringify([edited(TOWNS[1], { people: 11 })]));
    await registerFile(official, { registry, source: 'towns' }, quiet);
    const store = new OriginalsStore({ folder, mayRunPrograms: false });
    async function checked(people) {
      const sources = featureSources(await loadRegistry(registry));
      const analysis = await FileAnalysis.of(inputOf([edited(TOWNS[1], { people })]), sources);
      return { analysis, explainer: new Explainer(analysis, (source) => store.of(source)) };
    }
    const before = await checked(11);
    await accept(
      await planAcceptance([{ ...before, indexes: [0], file: sourceFile(registry, copy) }]),
      { registry },
      quiet,
    );
    const { analysis, explainer } = await checked(12);
    const { differences } = await explainer.rowOf({ index: 0, verdict: analysis.verdict(0) });
    assert.deepEqual(differences, [{ kind: 'field', field: 'people', old: '11', new: '12' }]);
  });

  it('changes a signed source only with consent', async () => {
    const towns = await project(TOWNS);
    await updateRegistry(towns.registry, (all) => withSource(all, { ...all.sources[0], seal: 'c2lnbmVk' }));
    const copy = [edited(TOWNS[1], { people: 11 })];
    await assert.rejects(towns.accept(copy), SignedSourceError);
    await towns.accept(copy, { dropSignature: true });
    assert.deepEqual([await towns.statuses(copy), (await towns.source()).seal], [['match'], undefined]);
  });

  it('gives the source that registering the edited file would', () => {
    const value = fc.oneof(fc.integer(), fc.string(), fc.boolean(), fc.constant(null), fc.array(fc.integer()));
    const edit = fc.tuple(value, fc.option(fc.integer({ min: 10, max: 90 })));
    const property = fc.asyncProperty(fc.tuple(edit, edit, edit), async (edits) => {
      const copy = edits.map(([people, x], i) => edited(TOWNS[i], { people }, x ? point(x, i) : undefined));
      const [towns, afresh] = [await project(TOWNS, { idField: 'ref' }), await project(copy, { idField: 'ref' })];
      await towns.accept(copy);
      assert.equal((await towns.source()).digest, (await afresh.source()).digest);
    });
    return forAll(property, 20);
  });
});
