import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { Registries } from '../../src/extension/registries';
import { eventually } from '../support/editor/eventually';
import { collectionText, place } from '../support/geojson';
import { REGISTRY, becomes, folder, hoverOver, library, reset } from '../support/host';

const official = [place('Café', 1, 1, { seats: 10 }), place('Library', 2, 2, { seats: 20 })];

describe('registries and the files of their sources', () => {
  const { file, open, register } = folder();
  afterEach(reset);

  it('takes the nearest registry above a file, and the next one when that goes', async () => {
    fs.mkdirSync(file('data/deep'), { recursive: true });
    await register([official[0]]);
    const { document } = await open('data/deep/copy.geojson', collectionText(official));
    await becomes(document, 'Library', 'Unknown');
    await register([official[1]], { registry: file(`data/${REGISTRY}`), source: 'nearer' });
    await becomes(document, 'Library', 'Match');
    await becomes(document, 'Café', 'Unknown');
    fs.rmSync(file(`data/${REGISTRY}`));
    await becomes(document, 'Café', 'Match');
  });

  it('leaves no stale match when the editor sends no event for a change', async () => {
    // A write through another name of the same file, outside the watched folder, raises no event.
    await register(official);
    const otherName = file('../unwatched.jsonl');
    fs.linkSync(file(REGISTRY), otherName);
    const { document } = await open('stale.geojson', collectionText(official));
    await becomes(document, 'Library', 'Match');
    const staged = file('../staged.jsonl');
    await register([official[0]], { registry: staged });
    fs.writeFileSync(otherName, fs.readFileSync(staged));
    await becomes(document, 'Library', 'Unknown');
    for (const name of [otherName, staged]) fs.rmSync(name);
  });

  it('finds a registry that is made where the editor does not watch', async () => {
    const registries = new Registries();
    const outside = file('../elsewhere/copy.geojson');
    fs.mkdirSync(file('../elsewhere'));
    const nearest = () => registries.for(vscode.Uri.file(outside)).path;
    assert.equal(nearest(), file(REGISTRY));
    await register(official, { registry: file(`../elsewhere/${REGISTRY}`) });
    await eventually(() => assert.equal(nearest(), file(`../elsewhere/${REGISTRY}`))).finally(() =>
      registries.dispose(),
    );
  });

  it("records the new path of a source's file when it or its folder is renamed", async () => {
    const rename = (from, to) => {
      const edit = new vscode.WorkspaceEdit();
      edit.renameFile(vscode.Uri.file(file(from)), vscode.Uri.file(file(to)));
      return vscode.workspace.applyEdit(edit);
    };
    const records = (path) =>
      eventually(() => assert.match(fs.readFileSync(file(REGISTRY), 'utf8'), new RegExp(`"path":"${path}"`)));
    fs.mkdirSync(file('first'));
    fs.writeFileSync(file('first/a.geojson'), collectionText(official));
    const { digest } = (await register(file('first/a.geojson'))).source;
    const { document } = await open('copy.geojson', collectionText(official).replace('20', '21'));
    await becomes(document, 'Café', 'Match');

    await rename('first/a.geojson', 'first/b.geojson');
    await records('first/b.geojson');
    await rename('first', 'second');
    await records('second/b.geojson');
    assert.equal((await (await library()).listSources({ registry: file(REGISTRY) }))[0].digest, digest);
    await eventually(async () => assert.match(await hoverOver(document, 'Library'), /seats: 20 → 21/));
  });
});
