import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { OriginalFiles } from '../../src/extension/changes/original-files';
import { Checks } from '../../src/extension/checks/checks';
import { CheckMemory } from '../../src/extension/checks/memory';
import { openCheck } from '../../src/extension/checks/open-check';
import { Registries } from '../../src/extension/registries';
import { FILE_EXTENSIONS, extensionOf } from '../../src/formats/extensions';
import { statusForPrograms } from '../../src/verdicts/status';
import { CLI, jsonLines } from '../support/cli';
import { REGISTRY, folder, library, reset } from '../support/host';

const ROOT = path.resolve(__dirname, '../..');
/** The names that fixtures give to a registry, and to the file that is the authority's. */
const REGISTRIES = [REGISTRY, 'registry.jsonl', 'earlier.jsonl'];
const AUTHORITY = /^(a|v1|official|published|source|all|good)\./;
const REFUSED = 'refused';

const namesIn = (fixture) => fs.readdirSync(path.join(ROOT, fixture)).sort();

/** A Shapefile's table is a part of it, and a published source is no data. */
function dataIn(fixture) {
  const names = namesIn(fixture);
  const isData = (name) =>
    FILE_EXTENSIONS.includes(extensionOf(name)) &&
    !REGISTRIES.includes(name) &&
    !names.includes(`${name}.sig`) &&
    !(name.endsWith('.dbf') && names.includes(name.replace(/dbf$/, 'shp')));
  return names.filter(isData);
}

function fixturesUnder(parent) {
  const isFixture = (each) => !each.endsWith('.gdb') && fs.statSync(path.join(ROOT, each)).isDirectory();
  const children = namesIn(parent).map((name) => `${parent}/${name}`);
  return [...(dataIn(parent).length > 0 ? [parent] : []), ...children.filter(isFixture).flatMap(fixturesUnder)];
}

/** A copy with a registry: its own, or one of the first of its files that can be registered. */
async function prepared(fixture) {
  const copy = folder().file(`agreement/${fixture.replaceAll('/', '-')}`);
  fs.cpSync(path.join(ROOT, fixture), copy, { recursive: true });
  const registry = path.join(copy, REGISTRY);
  const own = REGISTRIES.find((name) => namesIn(fixture).includes(name));
  if (own) {
    fs.renameSync(path.join(copy, own), registry);
    return copy;
  }
  const names = dataIn(fixture);
  for (const name of [...names.filter((each) => AUTHORITY.test(each)), ...names]) {
    const file = path.join(copy, name);
    if ((await folder().register(file, { registry, nested: true }).catch(refusal)) !== REFUSED) return copy;
  }
  fs.copyFileSync(path.join(ROOT, 'examples', REGISTRY), registry);
  return copy;
}

function refusal(error) {
  if (error.name !== 'InputError') throw error;
  return REFUSED;
}

async function byLibrary(file, layer?) {
  const options = { registry: path.join(path.dirname(file), REGISTRY), nested: true, converted: true, layer };
  const verdicts = [];
  try {
    for await (const { status, source } of (await library()).verify(file, options)) verdicts.push([status, source]);
  } catch (error) {
    if (error.layers && !layer) return byLibrary(file, error.layers[0]);
    return { layer, verdicts: refusal(error) };
  }
  return { layer, verdicts };
}

function byCommandLine(file, layer) {
  const flags = ['--nested', '--converted', '--format', 'jsonl', ...(layer ? ['--layer', layer] : [])];
  // On the desktop, the extension host's program is Electron.
  const settings = { cwd: path.dirname(file), env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' }, maxBuffer: 2 ** 28 };
  return new Promise((resolve) => {
    execFile(process.execPath, [CLI, 'verify', file, ...flags], settings, (error, stdout) =>
      resolve(error?.code === 2 ? REFUSED : jsonLines(stdout).map(({ status, source }) => [status, source])),
    );
  });
}

// No command gives a check's verdicts as they stand, so this has checks of its own, over the editor's real documents.
describe('the editor, the command line and the library', () => {
  let parts;
  before(() => {
    const state = { get: (_, otherwise) => otherwise, update: async () => {} };
    const [registries, originals] = [new Registries(), new OriginalFiles(state)];
    parts = [new Checks(registries, originals, new CheckMemory(state)), registries, originals];
  });
  after(async () => {
    vscode.Disposable.from(...parts).dispose();
    await reset();
    await vscode.commands.executeCommand('notifications.clearAll');
    fs.rmSync(folder().file('agreement'), { recursive: true, force: true });
  });

  /** The file is opened first, as she would, so that what is checked unasked is what is compared. */
  async function byEditor(file, layer) {
    const [checks] = parts;
    const uri = vscode.Uri.file(file);
    if (/json|sv$/.test(extensionOf(file))) await vscode.window.showTextDocument(uri);
    try {
      const check = await openCheck(checks, uri, layer && { layer });
      const { analysis } = check;
      const indexes = [...Array(analysis.total).keys()];
      const isBroken =
        analysis.breakdown || indexes.some((i) => analysis.verdict(i).detail?.cause?.breaks === 'document');
      const verdicts = indexes.map((i) => [statusForPrograms(analysis.status(i)), analysis.sourceOf(i)?.name ?? null]);
      checks.remove(check);
      return isBroken ? REFUSED : verdicts;
    } catch (error) {
      return refusal(error);
    }
  }

  for (const fixture of ['examples', 'test/fixtures'].flatMap(fixturesUnder)) {
    it(`agree on ${fixture}`, async () => {
      const copy = await prepared(fixture);
      const found = { editor: {}, commandLine: {}, library: {} };
      for (const name of dataIn(fixture)) {
        const file = path.join(copy, name);
        const { layer, verdicts } = await byLibrary(file);
        found.library[name] = verdicts;
        [found.commandLine[name], found.editor[name]] = await Promise.all([
          byCommandLine(file, layer),
          byEditor(file, layer),
        ]);
      }
      await vscode.commands.executeCommand('workbench.action.closeAllEditors');
      assert.deepEqual(found, { editor: found.library, commandLine: found.library, library: found.library });
    });
  }
});
