import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import { eventually } from '../support/editor/eventually';
import { repositoryIn } from '../support/editor/repository';
import { collectionText, place } from '../support/geojson';
import { folder, hoverOver, replace, reset } from '../support/host';

const run = (name, ...args) => vscode.commands.executeCommand(`fingerprint.${name}`, ...args);
const old = [place('Café', 1, 1, { seats: 10 }), place('Library', 2, 2, { seats: 20 }), place('Depot', 3, 3)];
const table = 'name,seats,lon,lat\nCafé,10,1,1\nLibrary,20,2,2\n';
const hovers = (document, text, pattern) =>
  eventually(async () => assert.match(await hoverOver(document, text), pattern));

describe('comparing', () => {
  let repository;
  const file = (name) => folder().file(`history/${name}`);
  const open = (name, text) => folder().open(`history/${name}`, text);
  before(() => {
    fs.mkdirSync(file(''));
    repository = repositoryIn(file(''));
  });
  afterEach(reset);

  for (const [name, text] of Object.entries({ 'places.geojson': collectionText(old), 'places.csv': table })) {
    it(`follows typing in ${name} against HEAD, follows HEAD, and goes back to the registry`, async () => {
      await folder().register([place('Café', 1, 1, { seats: 9 })]);
      const editor = await open(name, text);
      const { document } = editor;
      repository.commit('Add');
      await run('compareWithGit', document.uri, 'HEAD');
      await replace(editor, '20', '21');
      await hovers(document, 'Library', /seats: "?20"? → "?21"?/);

      await document.save();
      repository.commit('Edit');
      await replace(editor, '21', '22');
      await hovers(document, 'Library', /seats: "?21"? → "?22"?/);
      await run('compareWithGit', { resourceUri: document.uri }, 'HEAD~1');
      await hovers(document, 'Library', /seats: "?20"? → "?22"?/);

      await run('endComparison');
      await hovers(document, 'Café', /Properties changed\*\* · official/);
    });
  }

  it('compares two data sets of different formats, and follows unsaved edits to the old one too', async () => {
    const before = await folder().open('before.csv', table);
    const { document } = await folder().open('after.geojson', collectionText([place('Library', 2, 2, { seats: 30 })]));
    await run('compareDataSets', before.document.uri, document.uri);
    await hovers(document, 'Library', /seats: "?20"? → 30/);
    await replace(await vscode.window.showTextDocument(before.document), '20', '25');
    await hovers(document, 'Library', /seats: "?25"? → 30/);
  });
});
