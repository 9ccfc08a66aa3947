import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import * as vscode from 'vscode';
import { onFirstNeed } from '../../src/extension/first-need';
import { eventually } from '../support/editor/eventually';
import { collectionText, place } from '../support/geojson';
import { REGISTRY, folder, reset } from '../support/host';

const cafe = place('Café', 1, 1);

describe('waiting for the first need', () => {
  let waiting;
  let isNeeded;
  const wait = () => {
    isNeeded = false;
    waiting = onFirstNeed(() => (isNeeded = true));
  };
  const becomesNeeded = () => eventually(() => assert.ok(isNeeded));
  async function staysUnneeded() {
    await pause(300);
    assert.equal(isNeeded, false);
  }

  beforeEach(async () => {
    await reset();
    // A closed tab's document lives on, and as plain text it is no longer JSON with features.
    for (const document of vscode.workspace.textDocuments) {
      await vscode.languages.setTextDocumentLanguage(document, 'plaintext');
    }
  });
  afterEach(() => waiting.dispose());
  after(reset);

  it('has none for a package.json until GeoJSON is typed into it', async () => {
    wait();
    const editor = await folder().open('package.json', '{"name": "app"}');
    await staysUnneeded();
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 1), `"where": ${JSON.stringify(cafe)},`));
    await becomesNeeded();
  });

  it('has one when GeoJSON is opened, or is open already', async () => {
    wait();
    await staysUnneeded();
    await folder().open('needed.geojson', collectionText([cafe]));
    await becomesNeeded();
    waiting.dispose();
    wait();
    await becomesNeeded();
  });

  it('has one when a registry is made in any folder, or is there already', async () => {
    wait();
    await staysUnneeded();
    fs.writeFileSync(folder(1).file(REGISTRY), '');
    await becomesNeeded();
    waiting.dispose();
    wait();
    await becomesNeeded();
  });

  it('has one for JSON that is too large to reach extensions', async () => {
    wait();
    await staysUnneeded();
    const file = folder().file('too-large.json');
    fs.writeFileSync(file, `${' '.repeat(1023)}\n`.repeat(51 * 1024));
    await vscode.commands.executeCommand('vscode.open', vscode.Uri.file(file));
    await becomesNeeded().finally(() => fs.rmSync(file));
  });

  it('says nothing once it is disposed', async () => {
    await folder().open('disposed.geojson', collectionText([cafe]));
    wait();
    waiting.dispose();
    await staysUnneeded();
  });
});
