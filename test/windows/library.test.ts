import assert from 'node:assert/strict';
import path from 'node:path';
import { buildSync } from 'esbuild';
import root from '../../scripts/root';
import { collection, place } from '../registry/support';
import { onDriveZ, startWine, windowsProject } from './support';

/** What a script gives on Node for Windows. It can import from the checkout's sources and from the built package. */
async function resultOf({ node, file }, script) {
  const library = onDriveZ(path.join(root, 'dist', 'index.js'));
  const contents = `const library = require(${JSON.stringify(library)});
    (async () => { ${script} })().then((result) => console.log(JSON.stringify(result)));`;
  buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    platform: 'node',
    external: [library],
    outfile: file('script.js'),
  });
  const { status, stdout, stderr } = await node(['script.js']);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

describe('the library, on Node for Windows', function () {
  this.timeout(180_000);
  before(startWine);

  it('registers at once from one process, verifies and removes', async () => {
    const project = windowsProject({
      'é/a.geojson': collection(1, 2),
      'b.geojson': collection(1, place(2, { name: 'b' })),
    });
    const result = await resultOf(
      project,
      `const registry = process.cwd() + '\\\\é\\\\mine.jsonl';
      await Promise.all([...'abcdefgh'].map((source) => library.register('é\\\\a.geojson', { registry, source })));
      await library.removeSource('b', { registry });
      const statuses = [];
      for await (const { status } of library.verify('b.geojson', { registry })) statuses.push(status);
      const names = (await library.listSources({ registry })).map(({ name }) => name).join('');
      return [process.platform, registry, names, statuses];`,
    );
    assert.deepEqual(result, ['win32', `${project.root}\\é\\mine.jsonl`, 'acdefgh', ['match', 'properties-changed']]);
  });

  it('waits for a reader that has the registry open', async () => {
    const result = await resultOf(
      windowsProject({ 'a.geojson': collection(1) }),
      `await library.register('a.geojson', { source: 'a' });
      const reader = await require('node:fs/promises').open('.fingerprints.jsonl');
      setTimeout(() => reader.close(), 1000);
      await library.register('a.geojson', { source: 'b' });
      return (await library.listSources()).length;`,
    );
    assert.equal(result, 2);
  });

  // Wine does not refuse as Windows does while a folder is being deleted, so the refusals are put in.
  it('outlasts a passing refusal of the lock, and reports a lasting one', async () => {
    const result = await resultOf(
      windowsProject({ 'a.geojson': collection(1) }),
      `const fs = require('node:fs/promises');
      const { mkdir } = fs;
      const outcomes = [];
      for (let refusals of [3, Infinity]) {
        fs.mkdir = (path) => (refusals-- > 0 ? Promise.reject({ code: 'EPERM' }) : mkdir(path));
        const registering = library.register('a.geojson', { source: String(refusals) });
        outcomes.push(await registering.then(() => 'done', (error) => error.reason));
      }
      return outcomes;`,
    );
    assert.deepEqual(result, ['done', 'permission denied']);
  });

  it('takes over the lock of a writer that died', async () => {
    const project = windowsProject({ 'a.geojson': collection(1) });
    const dying = `await require('./src/base/replace-file').replaceFile('.fingerprints.jsonl', () => {
      console.log(require('node:fs').readdirSync('.fingerprints.jsonl.lock').length);
      process.exit();
    });`;
    assert.equal(await resultOf(project, dying), 1);
    await project.must('register a.geojson --source a');
  });

  it("quotes for Windows' shells, and gives git's shell paths with slashes", async () => {
    const words = ['a b', '\\\\server\\a b\\', 'Hi!', "it's $5", '$(calc)&calc'];
    const [quoted, driver] = await resultOf(
      windowsProject(),
      `const installation = { node: 'C:\\\\Program Files\\\\node.exe', script: 'D:\\\\a\\\\cli.js' };
      return [
        ${JSON.stringify(words)}.map(require('./src/base/shell').shellWord),
        require('./src/project/git-drivers').driverSettings(installation)['merge.fingerprint.driver'],
      ];`,
    );
    assert.deepEqual(quoted, ['"a b"', '"\\\\server\\a b\\\\"', '"Hi!"', "'it''s $5'", '"(type this value yourself)"']);
    assert.ok(driver.includes(`'C:/Program Files/node.exe' 'D:/a/cli.js' "$@"`));
  });
});
