import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { register } from '../../src';
import { OriginalsStore } from '../../src/changes/originals/originals-store';
import { recordPath, stateOfFiles } from '../../src/project/source-state';
import { loadRegistry, updateRegistry } from '../../src/registry/storage';
import { project } from '../support/cli';
import { collection, place } from '../support/geojson';

const official = [place('Cafe', 1, 1), place('Library', 2, 2)];
const edited = [official[0], place('Archive', 2, 2)];

async function registered(name = 'a.geojson') {
  const { folder, file, write } = project();
  const save = (features) => {
    write('a.geojson', collection(...features));
    if (name !== 'a.geojson') execFileSync('ogr2ogr', ['-overwrite', file(name), file('a.geojson')]);
  };
  save(official);
  const registry = file('.fingerprints.jsonl');
  await register(file(name), { registry, source: 's' });
  const source = async () => (await loadRegistry(registry)).sources[0];
  const state = async () => stateOfFiles(await source(), new OriginalsStore({ folder, mayRunPrograms: false }));
  return { file, write, save, registry, source, state };
}

describe("a source's file", () => {
  for (const name of ['a.geojson', 'a.shp']) {
    it(`is the same, changed or gone: ${name}`, async () => {
      const { file, save, state, registry } = await registered(name);
      const states = [await state()];
      for (const features of [official.toReversed(), edited, [official[0]], [...official, place('New', 3, 3)]]) {
        save(features);
        states.push(await state());
      }
      save(official);
      await register([place('From elsewhere', 9, 9)], { registry, source: 's', ifExists: 'add' });
      states.push(await state());
      fs.rmSync(file(name));
      assert.deepEqual([...states, await state()], ['same', 'same', 'changed', 'changed', 'changed', 'same', 'gone']);
    });
  }

  it('may be one of several, each of which is followed', async () => {
    const { file, write, state, registry, source } = await registered();
    write('more.geojson', collection(place('Depot', 3, 3)));
    await register(file('more.geojson'), { registry, source: 's', ifExists: 'add' });
    const states = [await state()];
    fs.renameSync(file('more.geojson'), file('moved.geojson'));
    states.push(await state());
    await recordPath(registry, 's', 'more.geojson', file('moved.geojson'));
    write('moved.geojson', collection(place('Depot', 4, 4)));
    assert.deepEqual([...states, await state(), (await source()).file.path], ['same', 'gone', 'changed', 'a.geojson']);
  });

  it("gets a new path, unless that leaves the registry's folder or would void a signature", async () => {
    const { file, registry, source } = await registered();
    const before = await source();
    assert.equal(await recordPath(registry, 's', 'a.geojson', file('data/b.geojson')), true);
    assert.equal(await recordPath(registry, 's', 'data/b.geojson', file('../c.geojson')), false);
    await updateRegistry(registry, ({ sources }) => ({ sources: [{ ...sources[0], seal: 'U1NIU0lH' }] }));
    assert.equal(await recordPath(registry, 's', 'data/b.geojson', file('d.geojson')), false);
    assert.deepEqual((await source()).file, { ...before.file, path: 'data/b.geojson' });
  });
});
