import assert from 'node:assert/strict';
import { sha256 } from '../../src/json/digest';
import { project } from '../support/cli';

describe('fingerprint find', () => {
  const hash = sha256('[3,5,1]');
  const { run, file } = project({
    'data/a.json': '{\n  "\\u001b[2J": [3, 5, 1]\n}',
    'data/b.geojson': '{"type":"Point","coordinates":[1,2]}',
  });

  it('prints the file, line and pointer, with nothing that drives the terminal', () => {
    assert.deepEqual(run(['find', hash.slice(0, 8), 'data/a.json']), {
      status: 0,
      stdout: 'data/a.json:2:16: /\\u001b[2J (value)\n',
      stderr: '',
    });
  });

  it('takes a recipe, and standard input', () => {
    const input = '{"b":{"b":1,"d":"x"},"c":2,"a":[3,5,1]}';
    assert.equal(run('find 4c18ce0dcb1696b3 - --scheme node-object-hash', { input }).stdout, '-:1:1: (value)\n');
  });

  it('searches the registry above the working folder too', () => {
    assert.equal(run('register data/b.geojson --source town').status, 0);
    const { stdout } = run(['find', sha256('{"coordinates":[1,2],"type":"Point"}')], { cwd: file('data') });
    assert.match(
      stdout,
      /^b\.geojson:1:1: \(value, geometry hash\)\n\.\..\.fingerprints\.jsonl:3:2: \/0 \(geometry hash of/,
    );
  });

  it('exits with 1 for nothing found, and 2 for what it cannot search', () => {
    assert.deepEqual([run('find 00000000').status, run('find 00000000').stdout], [1, '']);
    assert.deepEqual(run(['find', hash, 'absent']), {
      status: 2,
      stdout: '',
      stderr: 'absent: no such file or folder\n',
    });
    assert.match(run('find abc').stderr, /"abc" is not a hash/);
  });

  it('says what it searched, and offers every scheme', () => {
    const python = sha256('[3, 5, 1]\n');
    assert.match(
      run(['find', python, 'data']).stderr,
      /Searched 2 files in data: each JSON value by canonical, with SHA-256;.*\n.*--all-schemes/,
    );
    assert.match(
      run(['find', python, 'data', '--all-schemes']).stdout,
      /^data.a\.json:2:16: .*by python \{"finalNewline":true\}/,
    );
  });
});
