import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { jsonLines, project } from '../support/cli';
import { collection, collectionText, counties, feature, place } from '../support/geojson';

const REGISTRY = '.fingerprints.jsonl';
const agriculture = place('Oregon Department of Agriculture', -123.02664, 44.94365);
const park = place('Waldo Park', -123.02611, 44.94515);
const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const HASHES = {
  geometry: 'b70a07a221038b19a9a5798d2ba55907b061748be6d10a5114d8476faad88a3e',
  properties: 'b2919b1be41b302f8c25602e83077c41a6f4892ffc2256e7bdf7d68644dc5d7a',
};

function salem() {
  return project({
    'data/official.geojson': collection(agriculture),
    'mashup.geojson': collectionText([agriculture, park]),
  });
}

function assertFails({ status, stdout, stderr }, message) {
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, message);
}

describe('fingerprint register', () => {
  it('warns where GeoJSON inside a reply is taken as one record, and only there', () => {
    const reply = { data: collection(agriculture, park) };
    const { run } = project({ 'reply.json': reply, 'replies.json': [reply, { n: 1 }], 'record.json': { n: 1 } });
    assert.match(
      run('register reply.json --source whole').stderr,
      /reply\.json: warning: .*one record.*--at \/data or --nested/,
    );
    for (const what of ['reply.json --at /data', 'replies.json', 'record.json']) {
      const { status, stderr } = run(`register ${what} --source other --replace`);
      assert.deepEqual([status, stderr], [0, '']);
    }
  });

  it('writes the registry of the specification', () => {
    const { run, read } = salem();
    assert.equal(run('register data/official.geojson --source salem').status, 0);
    const entry = `["${HASHES.geometry}","${HASHES.properties}",null]\n`;
    const rules =
      '{"precision":7,"alsoAt":[6,8,9],"pick":null,"omit":[],"idField":null,"ignoreZ":false,"ignoreDirection":false,"coerce":false,"trim":false}';
    const file = `{"path":"data/official.geojson","sha256":"${sha256(read('data/official.geojson'))}"}`;
    const header = `{"source":"salem","kind":"features","count":1,"digest":"${sha256(entry)}","fields":["name"],"ignored":[],"rules":${rules},"crs":"OGC:CRS84","file":${file}}`;
    assert.equal(read(REGISTRY), `{"format":"data-fingerprint-registry","version":1}\n${header}\n${entry}`);
  });

  it('records every rule that it is given', () => {
    const { run, read } = project({ 'a.json': place('a', 1, 1, { ref: 1, at: 2 }) });
    run(
      'register a.json --source a --precision 5 --also-at none --pick ref,name --omit at --id-field ref --ignore-z --ignore-direction --coerce --trim',
    );
    const on = { ignoreZ: true, ignoreDirection: true, coerce: true, trim: true };
    assert.deepEqual(jsonLines(read(REGISTRY))[1].rules, {
      precision: 5,
      alsoAt: [],
      pick: ['name', 'ref'],
      omit: ['at'],
      idField: 'ref',
      ...on,
    });
  });

  it('changes a source only when told how, and removes it', () => {
    const { run } = salem();
    run('register mashup.geojson --source salem');
    assertFails(run('register data/official.geojson --source salem'), /already a source.*--replace or --add/);
    assert.match(run('register data/official.geojson --source salem --replace').stdout, /has 1 entry/);
    assertFails(run('register mashup.geojson --source salem --add --precision 3'), /must follow its rules/);
    assert.match(run('register - --source salem --add', { input: JSON.stringify(park) }).stdout, /has 2 entries/);
    assert.match(run('sources').stdout, /^salem\n +Holds: +2 entries/);
    assertFails(run('remove other'), /no source is named "other"; there is "salem"/);
    assert.equal(run('remove salem').status, 0);
    assert.equal(run('sources').stdout, '');
  });

  it('finds the registry above the working folder, or where it is told', () => {
    const { run, file } = salem();
    run('register mashup.geojson --source a');
    run('register official.geojson --source b', { cwd: file('data') });
    run('register mashup.geojson --source c --registry data/other.jsonl');
    assert.deepEqual(run('sources').stdout.match(/^\w+|File: .*/gm), [
      'a',
      'File:    mashup.geojson',
      'b',
      'File:    data/official.geojson',
    ]);
    assert.match(run('sources --registry data/other.jsonl').stdout, /^c\n[^]*\.\.\/mashup/);
  });

  it('leaves out an invalid feature, and says where it is', () => {
    const { run } = project({ 'a.json': collectionText([park, feature({}, { type: 'Point' })]) });
    const { status, stdout, stderr } = run('register a.json --source a');
    assert.equal(stderr, 'a.json:3:46: warning: invalid, so not registered: the Point has no list of coordinates\n');
    assert.deepEqual([status, stdout.slice(0, 20)], [0, 'Registered 1 feature']);
  });

  it('registers nothing from bad input or mistyped rules', () => {
    const text = collectionText([agriculture, park]);
    const { run, file } = project({
      'good.json': text,
      'cut.json': text.slice(0, -9),
      'none.json': collection(),
      'line.jsonl': `${JSON.stringify(park)}\n{oops}\n`,
    });
    assertFails(run('register cut.json --source a'), /^cut.json:3:\d+: .*cut short/);
    assertFails(run('register line.jsonl --source a'), /^line.jsonl:2:2: expected a key/);
    assertFails(run('register none.json --source a'), /^none.json: there are no features/);
    assertFails(run('register absent.json --source a'), /^absent.json: no such file/);
    assertFails(
      run('register good.json --source a --pick nmae'),
      /no feature has the field "nmae"; the fields are name/,
    );
    assertFails(run('register good.json --source a --id-field ref'), /no feature has the field "ref"/);
    assertFails(run('register good.json --source a --precision 1.5'), /whole number/);
    assertFails(run('register good.json --source a --precison 1'), /Did you mean --precision/);
    assert.equal(fs.existsSync(file(REGISTRY)), false);
  });

  it('is what verify then checks against', () => {
    const { run } = salem();
    assertFails(run('verify mashup.geojson'), /fingerprint register/);
    run('register data/official.geojson --source salem');
    assert.equal(run('verify data/official.geojson').status, 0);
    const { status, stdout } = run('verify mashup.geojson --format jsonl');
    const [first, second] = jsonLines(stdout);
    const where = { file: 'mashup.geojson', index: 0, line: 2, column: 1 };
    assert.deepEqual(
      Object.entries(first),
      Object.entries({ ...where, id: null, status: 'match', source: 'salem', ...HASHES, notes: [] }),
    );
    assert.deepEqual([status, second.status, second.source], [1, 'unknown', null]);
  });

  it('takes all 3,231 counties, and verify then shows just the edits to a copy', () => {
    const edited = counties();
    edited[10].properties = { name: 'Renamed' };
    edited[2000].geometry = { type: 'Point', coordinates: [0, 0] };
    const { run } = project({ 'official.json': collection(...counties()), 'edited.json': collectionText(edited) });
    assert.match(run('register official.json --source counties --id-field id').stdout, /^Registered 3,231 features/);
    const verdicts = jsonLines(run('verify edited.json --format jsonl').stdout);
    const differences = verdicts.filter(({ status }) => status !== 'match').map(({ line, status }) => [line, status]);
    assert.deepEqual(
      [verdicts.length, differences],
      [
        3231,
        [
          [12, 'properties-changed'],
          [2002, 'geometry-changed'],
        ],
      ],
    );
  });
});

describe('fingerprint signatures', () => {
  it('prints a line for each feature, as JSON or CSV', () => {
    const { run } = project();
    const input = JSON.stringify({ ...agriculture, id: '=1,2' });
    assert.equal(run('signatures -', { input }).stdout, `${JSON.stringify({ index: 0, id: '=1,2', ...HASHES })}\n`);
    assert.equal(
      run('signatures - --format csv', { input }).stdout,
      `index,id,geometry,properties\n0,"'=1,2",${HASHES.geometry},${HASHES.properties}\n`,
    );
  });

  it('keeps the place of an invalid feature, and fails on text that is not JSON', () => {
    const { run } = project({
      'a.json': collectionText([feature(1), agriculture]),
      'b.json': collectionText(['{oops}', agriculture]),
    });
    for (const [file, code] of [
      ['a.json', 1],
      ['b.json', 2],
    ]) {
      const { status, stdout, stderr } = run(`signatures ${file}`);
      assert.deepEqual([status, jsonLines(stdout).map(({ geometry }) => geometry)], [code, [null, HASHES.geometry]]);
      assert.match(stderr, /^.\.json:2:\d+: /);
    }
  });
});
