import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { temporaryFolder } from '../../scripts/clean-up';
import { npm, npmInstall, run, scriptOf } from '../../scripts/programs';
import root from '../../scripts/root';

const VALUE = '{"b":[1,2],"a":"é"}';
const CANONICAL = '{"a":"é","b":[1,2]}';
const NODE_TYPES = ['--typeRoots', join(root, 'node_modules', '@types'), '--types', 'node'];
const FINGERPRINT = createHash('sha256').update(CANONICAL).digest('hex');

/** The checkout as a clone of it would be, with nothing built, and with the edits not yet committed. */
function copyOfCheckout() {
  const copy = temporaryFolder();
  const files = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(copy, file));
  }
  return copy;
}

function tarball() {
  const cwd = copyOfCheckout();
  symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const destination = temporaryFolder();
  npm(['pack', '--pack-destination', destination], { cwd });
  return join(destination, readdirSync(destination)[0]);
}

function gitUrl() {
  const cwd = copyOfCheckout();
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  run('git', ['init'], { cwd });
  run('git', ['add', '.'], { cwd });
  run('git', [...author, 'commit', '--no-verify', '-m', 'Copy the checkout'], { cwd });
  return `git+${pathToFileURL(cwd)}`;
}

for (const [origin, locate] of Object.entries({ 'npm pack': tarball, 'a git URL': gitUrl })) {
  describe(`The npm package, installed from ${origin}`, () => {
    let cwd;
    const node = (...args) => run(process.execPath, args, { cwd }).trim();

    before(function () {
      // From a git URL, npm installs every development dependency in order to build.
      this.timeout(10 * 60_000);
      cwd = temporaryFolder();
      writeFileSync(join(cwd, 'package.json'), '{}');
      npmInstall(['install', '--prefer-offline', '--no-audit', '--no-fund', locate()], { cwd });
    });

    it('brings no other package, and no sources or tests', () => {
      const visible = (folder) => readdirSync(join(cwd, folder)).filter((name) => !name.startsWith('.'));
      assert.deepEqual(visible('node_modules'), ['data-fingerprint']);
      const papers = ['CHANGELOG.md', 'LICENSE', 'README.md', 'package.json'];
      assert.deepEqual(
        visible('node_modules/data-fingerprint').filter((name) => !papers.includes(name)),
        ['dist'],
      );
    });

    it('runs as `fingerprint`', () => {
      writeFileSync(join(cwd, 'value.json'), VALUE);
      assert.equal(npm(['exec', '--no', '--', 'fingerprint', 'hash', 'value.json'], { cwd }), `${FINGERPRINT}\n`);
    });

    it('loads by require', () => {
      assert.equal(node('-p', `require('data-fingerprint').fingerprint(${VALUE})`), FINGERPRINT);
    });

    it('loads by import, with named exports', () => {
      const program = `import { fingerprint } from 'data-fingerprint'; console.log(fingerprint(${VALUE}));`;
      assert.equal(node('--input-type=module', '-e', program), FINGERPRINT);
    });

    it('loads by import, as one object too', () => {
      const program = `import library from 'data-fingerprint'; console.log(library.fingerprint(${VALUE}));`;
      assert.equal(node('--input-type=module', '-e', program), FINGERPRINT);
    });

    it('has an ES module for browsers', () => {
      const program = `import { canonicalize } from 'data-fingerprint/browser'; console.log(canonicalize(${VALUE}));`;
      assert.equal(node('--input-type=module', '-e', program), CANONICAL);
    });

    it('compiles a program written against the first release, and gives it the same answers', () => {
      const fixtures = join(root, 'test', 'fixtures', 'first-release');
      cpSync(join(fixtures, 'program.mts'), join(cwd, 'program.mts'));
      const flags = ['--strict', '--module', 'node16', '--target', 'es2022', ...NODE_TYPES];
      assert.equal(node(scriptOf('typescript', 'tsc'), ...flags, 'program.mts'), '');
      assert.equal(node('program.mjs', fixtures), readFileSync(join(fixtures, 'answers.txt'), 'utf8').trim());
    });

    it('has types for each way of loading it', () => {
      const use = (from) => `
        import { canonicalize } from '${from}';
        export const text: string = canonicalize({});
        // @ts-expect-error With no types this line would pass.
        export const count: number = canonicalize({});`;
      const programs = {
        'required.cts': use('data-fingerprint'),
        'imported.mts': use('data-fingerprint'),
        'whole.mts': `import library from 'data-fingerprint'; export const text: string = library.canonicalize({});`,
        'options.mts': `
          import { type FingerprintOptions, type SchemeOptions, fingerprint } from 'data-fingerprint';
          interface Mine extends FingerprintOptions { label: string }
          declare const mine: Mine, loose: SchemeOptions;
          fingerprint({}, mine);
          fingerprint({}, { scheme: 'object-hash', schemeOptions: loose });
          export const python: FingerprintOptions<'python'> = { scheme: 'python', schemeOptions: { sort_keys: true } };
          export const any: FingerprintOptions = python;
          // @ts-expect-error Python has no such option.
          fingerprint({}, { scheme: 'python', schemeOptions: { sortKeys: true } });
          // @ts-expect-error That is PHP's.
          fingerprint({}, { scheme: 'go', schemeOptions: { JSON_PRETTY_PRINT: true } });`,
        'browser.mts': use('data-fingerprint/browser'),
      };
      for (const [file, text] of Object.entries(programs)) writeFileSync(join(cwd, file), text);

      const flags = ['--noEmit', '--strict', '--module', 'node16', ...NODE_TYPES];
      assert.equal(node(scriptOf('typescript', 'tsc'), ...flags, ...Object.keys(programs)), '');
    });
  });
}
