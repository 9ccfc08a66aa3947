import assert from 'node:assert/strict';
import { expandWildcards } from '../../src/base/wildcards';
import { REGISTRY, collection, place, user } from '../registry/support';

describe('wildcards that no shell has expanded', () => {
  const names = ['b.json', 'a.json', '.c.json', 'a [1].json', '(x)/{d}.json', '(x)/y/e.json', 'f.gdb/a.gdbtable'];
  const { folder } = user(Object.fromEntries(names.map((name) => [name, ''])));
  const expand = (pattern) => expandWildcards(`${folder}/${pattern}`).map((path) => path.slice(folder.length + 1));

  for (const [pattern, ...expected] of [
    ['*.json', 'a [1].json', 'a.json', 'b.json'],
    ['?.json', 'a.json', 'b.json'],
    ['* [1].json', 'a [1].json'],
    ['*/{d}.*', '(x)/{d}.json'],
    ['(x)/**/*.json', '(x)/y/e.json', '(x)/{d}.json'],
    ['(x)/../b.*', '(x)/../b.json'],
    ['*.gdb', 'f.gdb'],
    ['*.csv', '*.csv'],
    ['absent/*.json', 'absent/*.json'],
  ]) {
    it(`takes ${pattern} for ${expected.join(', ')}`, () => assert.deepEqual(expand(pattern), expected));
  }

  it('are expanded by the commands that take several files', () => {
    const { must } = user({ 'a.geojson': collection(1), 'b.geojson': collection(1) });
    must('register a.geojson --source a');
    assert.deepEqual(must('verify *.geojson').stdout.match(/^\w\.geojson/gm), ['a.geojson', 'b.geojson']);
    const hash = must('hash a.geojson').stdout.trim();
    assert.deepEqual(
      must(`find ${hash} b.*`)
        .stdout.match(/^\w\.geojson/gm)
        .at(-1),
      'b.geojson',
    );
  });
});

describe('a value that a shell may have changed', () => {
  const { must, run, read } = user({ 'a.geojson': collection(place(1, { a: 1, b: 2 })) });
  const REWRITTEN = 'C:/Program Files/Git/a';

  it('can be given as a list by repeating its flag', () => {
    const registered = (flags) => (must(`register a.geojson --source a --replace ${flags}`), read(REGISTRY));
    assert.equal(
      registered(
        '--also-at 4 --also-at 5 --pick a --pick ref --pick name --omit a --omit b --id-field ref --id-field name',
      ),
      registered('--also-at 4,5 --pick a,ref,name --omit a,b --id-field ref,name'),
    );
    assert.equal(must('hash a.geojson --omit type --omit features').stdout, must('hash -', { input: '{}' }).stdout);
  });

  for (const [cause, ...args] of [
    [/PowerShell/, 'register', '--source', 'b', '--pick', 'a b'],
    [/PowerShell/, 'hash', '--omit', 'type features'],
    [/Git Bash/, 'register', '--source', 'c', '--omit', REWRITTEN],
    [/Git Bash/, 'hash', '--at', REWRITTEN],
    [/Git Bash/, 'signatures', '--at', REWRITTEN],
  ]) {
    it(`has its cause named in ${args.join(' ')}`, () => assert.match(run([...args, 'a.geojson']).stderr, cause));
  }
});

describe('a drive on which the native realpath fails', () => {
  it('takes a registry, gives its originals and can be searched', () => {
    const { must, run, file } = user({
      'a.geojson': collection(1),
      'b.geojson': collection(place(1, { name: 'New' })),
      'drive.js': `require('node:fs').promises.realpath = async () => {
        throw Object.assign(new Error('illegal operation on a directory'), { code: 'EISDIR' });
      };`,
    });
    const onDrive = { env: { NODE_OPTIONS: `--require ${JSON.stringify(file('drive.js'))}` } };
    for (const name of ['a', 'b']) must(`register a.geojson --source ${name}`, onDrive);
    assert.match(run('verify b.geojson', onDrive).stdout, /name: "Place 1" → "New"/);
    const hash = must('hash b.geojson').stdout.trim();
    assert.match(must(`find ${hash} b.geojson`, onDrive).stdout, /^b.geojson:1:1/);
  });
});
