import assert from 'node:assert/strict';
import fs from 'node:fs';
import { Explainer } from '../../src/changes/explain/explainer';
import { OriginalsStore } from '../../src/changes/originals/originals-store';
import { openInput } from '../../src/formats/open';
import { accept, planAcceptance } from '../../src/project/accept';
import { describeOutcome, registerAgain, registerFile, updateSource } from '../../src/project/register';
import { removeSourceFrom } from '../../src/project/source-change';
import { featureSources } from '../../src/registry/source';
import { filesOf, sourceFile } from '../../src/registry/source-files';
import { loadRegistry } from '../../src/registry/storage';
import { FileAnalysis } from '../../src/verdicts/file-analysis';
import { project } from '../support/cli';
import { collection, place } from '../support/geojson';

const QUIET = { mayRunPrograms: false, warn() {} };
const town = (name, people = 1) => place(name, name.charCodeAt(0) - 60, 1, { ref: name, people });

function workspace(files) {
  const { file, folder, write } = project(files);
  const registry = file('.fingerprints.jsonl');
  const sources = async () => featureSources(await loadRegistry(registry));
  const store = () => new OriginalsStore({ folder, ...QUIET });
  async function changesIn(name, against) {
    const analysis = await FileAnalysis.of(await openInput(file(name), QUIET), against);
    const explainer = new Explainer(analysis, (source) => store().of(source));
    return {
      analysis,
      explainer,
      indexes: analysis.indexesWith('properties-changed'),
      file: sourceFile(registry, file(name)),
    };
  }
  return {
    write,
    registry,
    store,
    text: () => fs.readFileSync(registry, 'utf8'),
    source: async () => (await sources())[0],
    register: (name, to = {}) =>
      registerFile([name].flat().map(file), { registry, source: 's', ...to }, { ...QUIET, rules: { idField: 'ref' } }),
    update: async (options) => updateSource((await sources())[0], { registry }, { ...QUIET, ...options }),
    async plan(...names) {
      const against = await sources();
      return planAcceptance(await Promise.all(names.map((name) => changesIn(name, against))));
    },
    async statuses(...features) {
      write('probe.json', features);
      const { analysis } = await changesIn('probe.json', await sources());
      return features.map((_, index) => analysis.status(index));
    },
  };
}

describe('updating a source', () => {
  it('does not bring back a version that a later file replaced', async () => {
    const { register, update, write, statuses } = workspace({
      'a.json': [town('A'), town('B')],
      'b.json': [town('B', 2)],
    });
    await register('a.json');
    await register('b.json', { ifExists: 'add' });
    write('a.json', [town('A', 5), town('B')]);
    await update();
    assert.deepEqual(await statuses(town('A', 5), town('B', 2), town('B')), ['match', 'match', 'properties-changed']);
  });

  it('takes a part that has become empty, and writes nothing if one is gone', async () => {
    const { register, update, write, source, text, registry } = workspace({
      'a.json': [town('A')],
      'b.json': [town('B')],
    });
    await register(['a.json', 'b.json']);
    write('b.json', collection());
    await update();
    assert.equal((await source()).entries.count, 1);
    const before = text();
    fs.rmSync(registry.replace('.fingerprints.jsonl', 'b.json'));
    await assert.rejects(update(), /b.json: no such file/);
    assert.equal(text(), before);
  });

  it('names the accepted changes that it discards, and not what the authority changed', async () => {
    const towns = workspace({ 'a.json': [town('A'), town('B')], 'mine.json': [town('A', 2), town('B')] });
    await towns.register('a.json');
    await accept(await towns.plan('mine.json'), towns, QUIET);
    towns.write('a.json', [town('A'), town('B', 3)]);
    assert.match(describeOutcome(await towns.update()).join('; '), /2 entries went; discarded 1 accepted change: "A"$/);
    assert.deepEqual(
      filesOf(await towns.source()).map(({ path }) => path),
      ['a.json'],
    );
  });

  it('writes nothing if the source changes while the user is asked', async () => {
    const { register, update, source } = workspace({ 'a.json': [town('A')], 'b.json': [town('B')] });
    await register('a.json');
    await assert.rejects(update({ confirm: () => register('b.json', { ifExists: 'add' }) }), /was changed meanwhile/);
    assert.equal((await source()).entries.count, 2);
  });
});

describe('registering a source again under other rules', () => {
  it('keeps all its files, and what it does not know', async () => {
    const { register, source, store, registry, text } = workspace({ 'a.json': [town('A')], 'b.json': [town('B')] });
    await register(['a.json', 'b.json']);
    fs.writeFileSync(registry, text().replace('"kind"', '"later":1,"kind"'));
    const before = await source();
    await registerAgain(await store().of(before), { registry }, { ...QUIET, rules: { ...before.rules, trim: true } });
    const after = await source();
    assert.deepEqual([filesOf(after), after.rules.trim, after.header.later], [filesOf(before), true, 1]);
  });
});

describe('accepting changes from several files', () => {
  it('refuses two versions of one entry, and two features that would have one id', async () => {
    const withRef = (name, ref) => place(name, town(name).geometry.coordinates[0], 1, { ref, people: 1 });
    const towns = workspace({
      'a.json': [town('A'), town('B')],
      'one.json': [town('A', 2)],
      'other.json': [town('A', 3)],
      'both.json': [town('A', 2), town('A', 3)],
      'same-id.json': [withRef('A', 'Z'), withRef('B', 'Z')],
    });
    await towns.register('a.json');
    await assert.rejects(towns.plan('one.json', 'other.json'), /only one can take its place/);
    await assert.rejects(towns.plan('both.json'), /only one can take its place/);
    await assert.rejects(towns.plan('same-id.json'), /another feature has its id, "Z"/);
  });

  it('changes no source if one of them has gone', async () => {
    const towns = workspace({
      'a.json': [town('A')],
      'b.json': [town('B')],
      'mine.json': [town('A', 2), town('B', 2)],
    });
    await towns.register('a.json');
    await towns.register('b.json', { source: 't' });
    const plan = await towns.plan('mine.json');
    await removeSourceFrom(towns.registry, 't');
    const before = towns.text();
    await assert.rejects(accept(plan, towns, QUIET), /"t" was removed meanwhile/);
    assert.equal(towns.text(), before);
  });
});
