import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import manifest from '../../package.json';
import { packVsix } from '../../scripts/build/vsix';
import { temporaryFolder } from '../../scripts/clean-up';
import root from '../../scripts/root';

async function extensionFilesIn(vsix: string) {
  const zip = await promisify<string, yauzl.ZipFile>(yauzl.open)(vsix);
  const names: string[] = [];
  zip.on('entry', ({ fileName }) => names.push(fileName));
  await once(zip, 'close');
  return names.filter((name) => name.startsWith('extension/')).map((name) => name.slice('extension/'.length));
}

const read = (file: string) => readFileSync(join(root, file), 'utf8');

describe('The VSIX', () => {
  let vsix: string;
  let files: string[];

  before(async () => {
    vsix = join(temporaryFolder(), 'extension.vsix');
    packVsix(vsix);
    files = await extensionFilesIn(vsix);
  });

  it('is under 3 MB', () => {
    const { size } = statSync(vsix);
    assert.ok(size < 3_000_000, `It is ${size} bytes.`);
  });

  it('holds its icon and every other file that the manifest names', () => {
    const named = JSON.stringify([manifest.main, manifest.contributes]).match(/(dist|media)\/[\w./-]+/g) ?? [];
    for (const file of [manifest.icon, ...named]) assert.ok(files.includes(file), `${file} is absent.`);
  });

  it('holds every bundle that its bundles load', () => {
    for (const file of files.filter((name) => /^dist\/[^/]+\.js$/.test(name))) {
      for (const [, loaded] of read(file).matchAll(/require\("\.\/([^"]+)"\)/g)) {
        assert.ok(files.includes(`dist/${loaded}`), `${file} loads ${loaded}, which is absent.`);
      }
    }
  });

  it('has an entry point that is too small to hold a reader', () => {
    assert.ok(read(manifest.main).length < 8000);
  });

  it('has bundles in ASCII, which loads faster', () => {
    for (const file of ['extension', 'surfaces', 'worker']) assert.doesNotMatch(read(`dist/${file}.js`), /\P{ASCII}/u);
  });

  it('holds no sources, tests, tools, or builds meant for npm', () => {
    const needed = /^(package\.json$|readme\.md$|changelog\.md$|license\.txt$|dist\/|media\/|examples\/)/i;
    const forNpm = /^dist\/(cli|command|all-commands|index|browser|types)\b/;
    assert.deepEqual(
      files.filter((file) => !needed.test(file) || forNpm.test(file)),
      [],
    );
  });

  it('holds the licence of each library that it bundles', () => {
    assert.ok(files.includes('dist/THIRD-PARTY-LICENSES.txt'));
    const credited = [...read('dist/THIRD-PARTY-LICENSES.txt').matchAll(/^-{80}\n\n(\S+) /gm)].map(([, name]) =>
      name.replace('@', '').replace(/\W+/g, '-'),
    );
    const libraries = files.filter((file) => file.startsWith('dist/vendor/'));
    assert.notDeepEqual(libraries, []);
    assert.deepEqual(
      libraries.filter((file) => !credited.some((name) => file.startsWith(`dist/vendor/${name}`))),
      [],
    );
  });
});
