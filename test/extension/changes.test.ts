import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { registerFile } from '../../src/project/register';
import { eventually } from '../support/editor/eventually';
import { feature, place, point } from '../support/geojson';
import { hoverOver } from '../support/host';

const run = vscode.commands.executeCommand;
const TOWNS = ['Salem', 'Keizer', 'Dallas'].map((name, i) => place(name, i, 0, { ref: i, people: 100 }));
const textOf = (features) =>
  JSON.stringify({ type: 'FeatureCollection', features }, null, '\t').replaceAll('\n', '\r\n');

describe('changed features', () => {
  const folder = vscode.workspace.workspaceFolders[0].uri.fsPath;
  const settings = () => vscode.workspace.getConfiguration('fingerprint.problems');
  const written = new Set(['.fingerprints.jsonl']);
  let count = 0;

  function write(name, text) {
    written.add(name);
    fs.writeFileSync(path.join(folder, name), text);
    return vscode.Uri.file(path.join(folder, name));
  }

  /** Registers the towns under a new name, and opens a copy once it is checked against them. */
  async function open(features, official = TOWNS, beforeOpening = () => {}) {
    const source = `towns-${count++}`;
    const registry = path.join(folder, '.fingerprints.jsonl');
    const original = write(`${source}.geojson`, textOf(official)).fsPath;
    fs.rmSync(registry, { force: true });
    await registerFile(original, { registry, source }, { rules: { idField: 'ref' }, warn() {} });
    beforeOpening(original);
    const { document } = await vscode.window.showTextDocument(write(`copy-${source}.geojson`, textOf(features)));
    await eventually(() => assert.ok(problems(document).some((message) => message.includes(`(${source})`))));
    return document;
  }

  const diagnostics = ({ uri }) =>
    vscode.languages.getDiagnostics(uri).filter(({ source }) => source === 'Fingerprint');
  const problems = (document) => diagnostics(document).map(({ message }) => message);
  const at = (document, text) => document.positionAt(document.getText().indexOf(text));

  async function fixes(document, text) {
    const range = new vscode.Range(at(document, text), at(document, text));
    const actions = await run('vscode.executeCodeActionProvider', document.uri, range, 'quickfix');
    return actions.filter(({ command }) => command?.command.startsWith('fingerprint.'));
  }

  afterEach(async () => {
    while (vscode.window.activeTextEditor) await run('workbench.action.revertAndCloseActiveEditor');
    await run('workbench.action.closeAllEditors');
    await run('notifications.clearAll');
  });

  after(async () => {
    for (const name of ['severity', 'unknown']) await settings().update(name, undefined, true);
    for (const name of written) fs.rmSync(path.join(folder, name), { force: true });
  });

  const moved = { ...TOWNS[1], geometry: point(1.001, 0) };
  const renamed = feature({ ...TOWNS[1].properties, name: 'KEIZER', mine: 1 }, TOWNS[1].geometry);

  it('say in the hover what differs', async () => {
    const document = await open([TOWNS[0], { ...renamed, geometry: moved.geometry }]);
    await eventually(async () =>
      assert.match(await hoverOver(document, 'KEIZER'), /moved 111 m\s+name: "Keizer" → "KEIZER" \(only letter case\)/),
    );
  });

  for (const [title, edited, extra] of [
    ['Restore Geometry', moved, {}],
    ['Restore Properties', renamed, { mine: 1 }],
    ['Restore Geometry and Properties', { ...renamed, geometry: moved.geometry }, { mine: 1 }],
  ]) {
    it(`are put right by ${title}, in one edit that can be undone`, async () => {
      const document = await open([TOWNS[0], edited]);
      const [fix, ...others] = await fixes(document, '"ref": 1');
      assert.deepEqual(
        [fix, ...others].map((each) => each.title),
        [title, 'Compare with Authoritative'],
      );
      await run(fix.command.command, ...fix.command.arguments);
      assert.equal(
        document.getText(),
        textOf([TOWNS[0], feature({ ...TOWNS[1].properties, ...extra }, TOWNS[1].geometry)]),
      );
      await eventually(() => assert.deepEqual(problems(document), []));
      assert.deepEqual(await fixes(document, '"ref": 1'), []);
      await run('undo');
      await eventually(() => assert.equal(document.getText(), textOf([TOWNS[0], edited])));
    });
  }

  it('keep the other half when one of two is restored', async () => {
    const document = await open([{ ...renamed, geometry: moved.geometry }]);
    await run('fingerprint.restoreGeometry', { uri: document.uri.toString(), index: 0 });
    assert.equal(document.getText(), textOf([renamed]));
  });

  it('open beside their originals in the diff editor', async () => {
    const document = await open([moved]);
    await run('fingerprint.compareWithAuthoritative', { uri: document.uri.toString(), index: 0 });
    const { input } = await eventually(() => {
      const tab = vscode.window.tabGroups.activeTabGroup.activeTab;
      assert.ok(tab.input instanceof vscode.TabInputTextDiff);
      return tab;
    });
    const read = async (uri) => JSON.parse((await vscode.workspace.openTextDocument(uri)).getText());
    assert.deepEqual([await read(input.original), await read(input.modified)], [TOWNS[1], moved]);
  });

  it('are not explained or restored from a file that was altered, until it is put back', async () => {
    let original;
    const alter = (file) => fs.writeFileSync((original = file), textOf([{ ...TOWNS[1], geometry: point(50, 50) }]));
    const document = await open([moved], TOWNS, alter);
    await eventually(async () =>
      assert.match(await hoverOver(document, 'Keizer'), /original is unavailable.*no longer has[^]*Locate Original/),
    );
    await run('fingerprint.restoreGeometry', { uri: document.uri.toString(), index: 0 });
    assert.equal(document.isDirty, false);
    fs.writeFileSync(original, textOf(TOWNS));
    await eventually(async () => assert.match(await hoverOver(document, 'Keizer'), /moved 111 m/));
  });

  it('are problems, as are invalid ones, with the severity of the settings', async () => {
    const document = await open([TOWNS[0], moved, place('Mine', 9, 9), feature({ name: 'Bad' }, { type: 'Dot' })]);
    const seen = () =>
      diagnostics(document).map(({ code, severity }) => `${code} ${vscode.DiagnosticSeverity[severity]}`);
    assert.deepEqual(seen(), ['geometry-changed Warning', 'invalid Warning']);
    assert.equal(document.getText(diagnostics(document)[0].range), '"geometry"');
    assert.deepEqual(diagnostics(document)[1].range.start, at(document, '"Dot"'));
    await settings().update('unknown', true, true);
    await settings().update('severity', 'error', true);
    await eventually(() => assert.deepEqual(seen(), ['geometry-changed Error', 'unknown Error', 'invalid Error']));
    await settings().update('severity', 'off', true);
    await eventually(() => assert.deepEqual(seen(), []));
    for (const name of ['severity', 'unknown']) await settings().update(name, undefined, true);
    await eventually(() => assert.equal(seen().length, 2));
    await run('workbench.action.closeAllEditors');
    await eventually(() => assert.deepEqual(seen(), []));
  });

  it('are listed in Problems up to its limit', async () => {
    const many = (y) => Array.from({ length: 1200 }, (_, ref) => place('Town', ref / 100, y, { ref }));
    const listed = problems(await open(many(1), many(0)));
    assert.deepEqual([listed.length, listed.at(-1)], [1000, 'And 201 more, which the Fingerprint view lists.']);
  });

  it('are found between two data sets, with a link to each', async () => {
    const files = [write('old.geojson', textOf(TOWNS)), write('new.geojson', textOf([TOWNS[0], moved]))];
    await run('fingerprint.compareDataSets', files[1], files);
    const { document } = vscode.window.activeTextEditor;
    assert.match(
      document.getText(),
      /1 unchanged, 1 changed, 0 added, 1 removed\n\n.*new.geojson:19:3: changed: Keizer\n {2}moved 111 m\n.*removed: Dallas/,
    );
    const links = await run('vscode.executeLinkProvider', document.uri);
    assert.deepEqual(
      links.map(({ target }) => `${path.basename(target.path)}#${target.fragment}`),
      ['new.geojson#L19,3', 'old.geojson#L34,3'],
    );
  });
});
