import assert from 'node:assert/strict';
import fs from 'node:fs';
import * as vscode from 'vscode';
import manifest from '../../package.json';
import * as exported from '../../src';
import { InputError } from '../../src/base/errors';
import { log, showError } from '../../src/extension/messages';
import { eventually } from '../support/editor/eventually';
import { collection, collectionText, place } from '../support/geojson';
import { REGISTRY, becomes, folder, hoverOver, library, rangeOfText, replace, reset, statusAt } from '../support/host';

const official = [place('Café 😀', 1, 1), place('Library', 2, 2), place('Depot', 3, 3)];

describe('checking documents', () => {
  afterEach(reset);

  it('gives other extensions the library, and has every command that the manifest declares', async () => {
    assert.equal((await library()).canonicalize({ b: 1, a: 2 }), '{"a":2,"b":1}');
    assert.deepEqual(Object.keys(await library()).sort(), Object.keys(exported).sort());
    const registered = await vscode.commands.getCommands();
    assert.deepEqual(
      manifest.contributes.commands.filter(({ command }) => !registered.includes(command)),
      [],
    );
  });

  // The served editor lacks the native module that writes a channel's text, so that cannot be read back.
  it('logs bad input as a sentence and a fault with its stack, but not work that was cancelled', () => {
    const channel = log();
    const { error } = channel;
    const lines = [];
    channel.error = (line) => (lines.push(line), error.call(channel, line));
    [new InputError('it is empty'), new TypeError('a fault'), new vscode.CancellationError()].forEach(showError);
    channel.error = error;
    assert.equal(channel.name, 'Data Fingerprint');
    assert.match(lines.join('|'), /^It is empty\.\|TypeError: a fault\n\s+at [^|]*$/);
  });

  it('follows the registry on disk as it is made, replaced, damaged and mended', async () => {
    const { document } = await folder().open('follow.geojson', collectionText(official));
    await becomes(document, 'Library', 'Not checked');
    await folder().register([official[0]]);
    await becomes(document, 'Library', 'Unknown');
    await folder().register(official);
    await becomes(document, 'Library', 'Match');
    const whole = fs.readFileSync(folder().file(REGISTRY));
    fs.writeFileSync(folder().file(REGISTRY), whole.subarray(0, -20));
    await becomes(document, 'Library', 'Not checked');
    fs.writeFileSync(folder().file(REGISTRY), whole);
    await becomes(document, 'Library', 'Match');
  });

  it('follows unsaved edits at once, and never shows a half-typed feature as a match', async () => {
    await folder().register(official);
    const editor = await folder().open('typing.geojson', collectionText(official));
    const { document } = editor;
    await becomes(document, 'Library', 'Match');
    await replace(editor, '[2,2]', '[2,2.5]');
    assert.equal(await statusAt(document, 'Library'), 'Geometry changed');
    await replace(editor, '[2,2.5]', '[2,2');
    assert.deepEqual([await statusAt(document, 'Library'), await statusAt(document, 'Depot')], ['Invalid', 'Match']);
    await replace(editor, '[2,2', '[2,2]');
    assert.equal(await statusAt(document, 'Library'), 'Match');
  });

  for (const [name, lineEnd] of Object.entries({ CRLF: '\r\n', 'one line': '' })) {
    it(`goes to each non-matching feature after emoji, in a file with ${name}`, async () => {
      await folder().register(official);
      const features = [official[0], place('New 😀', 7, 7), official[1], place('Depot', 8, 8)];
      const editor = await folder().open(`${name}.geojson`, collectionText(features, lineEnd));
      await becomes(editor.document, 'Library', 'Match');
      for (const [command, index] of [
        ['next', 1],
        ['next', 3],
        ['next', 1],
        ['previous', 3],
      ]) {
        await vscode.commands.executeCommand(`fingerprint.${command}NonMatch`);
        const expected = rangeOfText(editor.document, JSON.stringify(features[index])).start;
        await eventually(() => assert.deepEqual(vscode.window.activeTextEditor.selection.active, expected));
      }
    });
  }

  it('checks each folder against its own registry', async () => {
    await folder(0).register([official[0]]);
    await folder(1).register([official[1]]);
    for (const [index, statuses] of [
      [0, ['Match', 'Unknown']],
      [1, ['Unknown', 'Match']],
    ]) {
      const { document } = await folder(index).open('same.geojson', collectionText(official));
      await becomes(document, 'Café', statuses[0]);
      await becomes(document, 'Library', statuses[1]);
    }
  });

  it('finds features in an API reply, a sequence, and a .txt that it is asked to check', async () => {
    await folder().register(official);
    const reply = await folder().open('reply.json', JSON.stringify({ ok: true, data: collection(...official) }));
    await becomes(reply.document, 'Depot', 'Match');
    const lines = await folder().open('lines.geojsonl', official.map((each) => JSON.stringify(each)).join('\n'));
    await becomes(lines.document, 'Depot', 'Match');
    const text = await folder().open('export.txt', collectionText(official));
    await vscode.commands.executeCommand('fingerprint.checkFile', text.document.uri);
    await becomes(text.document, 'Depot', 'Match');
  });

  it('checks a table from its first registered row on, and restores a row in one edit', async () => {
    fs.writeFileSync(folder().file('official.geojson'), collectionText(official));
    await folder().register(folder().file('official.geojson'));
    const editor = await folder().open('rows.csv', 'name;x;y\r\nOwn;7,5;7,5\r\n');
    const { document } = editor;
    assert.equal(await statusAt(document, 'Own'), undefined);
    await editor.edit((edit) => edit.insert(new vscode.Position(2, 0), 'Library;2,5;2\r\n'));
    await becomes(document, 'Own', 'Unknown');
    await becomes(document, 'Library', 'Geometry changed');
    // The previous test's source gives the same status until the registry is read again, but has no originals.
    await eventually(async () => assert.match(await hoverOver(document, 'Library'), /moved/));
    await vscode.commands.executeCommand('fingerprint.restoreGeometry', { uri: document.uri, index: 1 });
    assert.equal(document.getText(), 'name;x;y\r\nOwn;7,5;7,5\r\nLibrary;2;2\r\n');
  });

  it("matches a spreadsheet's line break within a cell until an edit would save it otherwise", async () => {
    await folder().register([place('Two\nlines', 1, 1), official[1]]);
    const editor = await folder().open('excel.csv', '\ufeffname,x,y\r\n"Two\nlines",1,1\r\nLibrary,2,2\r\n');
    await becomes(editor.document, 'Two', 'Match');
    await replace(editor, 'Library,2', 'Library,3');
    await becomes(editor.document, 'Two', 'Properties changed');
    await vscode.commands.executeCommand('workbench.action.files.revert');
    await becomes(editor.document, 'Two', 'Match');
  });

  it('gives records a status only where one is registered, or it is asked to', async () => {
    await folder().register([{ sku: 'A', updated_at: 1 }], { rules: { omit: ['updated_at'] } });
    const some = await folder().open('some.json', '[{"sku":"A","updated_at":2},{"sku":"B"}]');
    await becomes(some.document, '"B"', 'Unknown');
    const none = await folder().open('none.json', '[{"sku":"B"}]');
    assert.equal(await statusAt(none.document, '"B"'), undefined);
    await vscode.commands.executeCommand('fingerprint.checkFile', none.document.uri);
    await becomes(none.document, '"B"', 'Not checked');
  });
});
