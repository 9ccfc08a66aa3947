import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import * as vscode from 'vscode';
import { sha256 } from '../../src/json/digest';
import { ALGORITHMS, digest } from '../../src/schemes/algorithms';
import { eventually } from '../support/editor/eventually';

const run = (name, ...args) => vscode.commands.executeCommand(`fingerprint.${name}`, ...args);
const workbench = (name) => vscode.commands.executeCommand(`workbench.action.${name}`);
const inFolder = (name) => vscode.Uri.joinPath(vscode.workspace.workspaceFolders[0].uri, name);

describe('values', () => {
  const [written, configured] = [new Set(), new Set()];

  function write(name, content) {
    written.add(name);
    writeFileSync(inFolder(name).fsPath, content);
    return inFolder(name);
  }

  const open = (name, content) => vscode.window.showTextDocument(write(name, content));

  function configure(name, value) {
    configured.add(name);
    return vscode.workspace.getConfiguration('fingerprint').update(name, value, vscode.ConfigurationTarget.Global);
  }

  function select(editor, ...texts) {
    const { document } = editor;
    editor.selections = texts.map((text) => {
      const start = document.getText().indexOf(text);
      return new vscode.Selection(document.positionAt(start), document.positionAt(start + text.length));
    });
  }

  /** The value hover at the last occurrence of a text, with its escapes undone. */
  async function hoverAt({ document }, text) {
    const position = document.positionAt(document.getText().lastIndexOf(text));
    const hovers = await vscode.commands.executeCommand('vscode.executeHoverProvider', document.uri, position);
    const texts = hovers.map(({ contents }) => contents.map(({ value }) => value).join('\n'));
    const ours = texts.find((hover) => hover.includes('fingerprint.turnOffHover'));
    return ours?.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  }

  async function assertHover(editor, text, canonical) {
    const hover = await hoverAt(editor, text);
    assert.ok(hover?.startsWith('Hash (canonical, SHA-256): ') && hover.includes(sha256(canonical)), hover);
  }

  /** Presses Enter in whatever list the command shows. */
  async function accepting(command) {
    let isDone = false;
    const done = Promise.resolve(command).finally(() => (isDone = true));
    await eventually(async () => assert.ok(isDone || (await workbench('acceptSelectedQuickOpenItem'), isDone)));
    return done;
  }

  before(() => vscode.extensions.getExtension('data-fingerprint.data-fingerprint').activate());

  afterEach(async () => {
    await workbench('closeQuickOpen');
    if (vscode.window.activeTextEditor?.document.isDirty) await workbench('revertAndCloseActiveEditor');
    await workbench('closeAllEditors');
    for (const name of configured) await configure(name, undefined);
    for (const name of written) rmSync(inFolder(name).fsPath, { force: true });
    configured.clear();
    written.clear();
  });

  it('hovers on the right value after emoji, with CRLF and comments', async () => {
    const editor = await open('values-a.jsonc', '// 😀\r\n{"😀é":"😀",\r\n"list":["😀",{"b":1.0,"a":2},]}');
    await assertHover(editor, '{"b"', '{"a":2,"b":1}');
    await assertHover(editor, '1.0', '1');
  });

  it('hovers on one line of JSON Lines, whatever the others hold', async () => {
    const editor = await open('values-b.jsonl', '{"half":\n{"a":[true]}\n');
    await assertHover(editor, 'true', 'true');
    assert.equal(await hoverAt(editor, 'half'), undefined);
  });

  it('has no hover on half-typed text, or when it is turned off', async () => {
    const editor = await open('values-c.json', '{"a":1}');
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 6), ',"b"'));
    assert.equal(await hoverAt(editor, '"a"'), undefined);
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 10), ':2'));
    await assertHover(editor, '{', '{"a":1,"b":2}');
    await configure('hover', false);
    assert.equal(await hoverAt(editor, '{'), undefined);
  });

  it('hovers inside and outside the features of a large minified file', async () => {
    const features = Array.from({ length: 5000 }, (_, n) => ({
      geometry: null,
      properties: { n: `😀${n}` },
      type: 'Feature',
    }));
    const editor = await open('values-d.geojson', JSON.stringify({ type: 'FeatureCollection', features }));
    await assertHover(editor, '"😀4999"', '"😀4999"');
    await assertHover(editor, '"features"', JSON.stringify(features));
  });

  it('offers to compute the hash of a huge value, and hashes the small ones within it', async () => {
    const rows = Array.from({ length: 60_000 }, (_, n) => ({ n, text: `"${n}` }));
    const editor = await open('values-l.json', JSON.stringify({ rows }));
    await assertHover(editor, '{"n":59999', JSON.stringify(rows.at(-1)));
    const [, query] = /\[Compute\]\(command:fingerprint.hashHovered\?(\S+)/.exec(await hoverAt(editor, 'rows'));
    assert.deepEqual(await run('hashHovered', ...JSON.parse(decodeURIComponent(query))), [
      sha256(JSON.stringify(rows)),
    ]);
  });

  it("has no hover in the editor's own settings files", async () => {
    assert.equal(await hoverAt(await open('values-m.code-workspace', '{"folders":[]}'), 'folders'), undefined);
  });

  it('hashes each selection from the top: a value, a member and text', async () => {
    const editor = await open('values-e.json', '[{"b":1,"a":2}, {"k": [1.50],"z":"John Smith"}]');
    select(editor, 'John Smith', '"k": [1.50],', '{"b":1,"a":2}');
    assert.deepEqual(await run('hashSelection'), ['{"a":2,"b":1}', '[1.5]', 'John Smith'].map(sha256));
  });

  it('hashes with every algorithm that the setting offers', async () => {
    await open('values-f.json', '{"b":1,"a":2}');
    for (const { name } of ALGORITHMS) {
      await configure('algorithm', name);
      assert.deepEqual(await run('hashSelection'), [digest('{"a":2,"b":1}', name, 'hex')], name);
    }
  });

  it("offers the canonical scheme first, and keeps the user's cleaning", async () => {
    await configure('cleaning', { omit: ['at'] });
    await open('values-g.js', "({ b: 'x', at: 1 })");
    select(vscode.window.activeTextEditor, "{ b: 'x', at: 1 }");
    assert.deepEqual(await accepting(run('hashSelectionWith')), [sha256('{"b":"x"}')]);
  });

  it('hashes a file as it is saved, mark and line ends included', async () => {
    const bytes = Buffer.from('\ufeff{\r\n"a":1\n}');
    assert.equal(await run('hashFile', write('values-h.json', bytes)), sha256(bytes));
  });

  it('registers the canonical fingerprint whatever the recipe', async () => {
    await configure('scheme', 'object-hash');
    const editor = await open('values-i.json', '{"k": {"b":1,"a":2}}');
    written.add('.fingerprints.jsonl');
    select(editor, ' {"b":1,"a":2}');
    await accepting(run('registerValue'));
    const registry = readFileSync(inFolder('.fingerprints.jsonl').fsPath, 'utf8');
    assert.ok(registry.includes(`["${sha256('{"a":2,"b":1}')}","values-i.json#/k"]`), registry);
    assert.match(await hoverAt(editor, '"k"'), /object-hash, SHA-1\).*Registered in "values"/s);
  });

  it('compares a selection with the clipboard', async () => {
    await open('values-j.json', '{"b":1,"a":2}');
    await vscode.env.clipboard.writeText('{"a":3.0, "b":1}');
    await run('compareCanonicalText');
    const { original, modified } = await eventually(() => {
      const { input } = vscode.window.tabGroups.activeTabGroup.activeTab;
      assert.ok(input instanceof vscode.TabInputTextDiff);
      return input;
    });
    const texts = await Promise.all(
      [original, modified].map(async (uri) => (await vscode.workspace.openTextDocument(uri)).getText()),
    );
    assert.deepEqual(texts, ['{\n  "a": 2,\n  "b": 1\n}\n', '{\n  "a": 3,\n  "b": 1\n}\n']);
  });

  it('finds a hash in unsaved text, and goes to it', async () => {
    const editor = await open('values-k.json', '[\n"😀"]');
    await editor.edit((edit) => edit.insert(new vscode.Position(1, 4), ', {"unsaved":1}'));
    editor.selection = new vscode.Selection(0, 0, 0, 0);
    await accepting(run('find', sha256('{"unsaved":1}').slice(0, 8)));
    await eventually(() =>
      assert.ok(vscode.window.activeTextEditor.selection.active.isEqual(new vscode.Position(1, 6))),
    );
  });
});
