import assert from 'node:assert/strict';
import fs from 'node:fs';
import { register, track, untrack, verify } from '../../src';
import { project } from '../support/cli';
import { collectionText, feature, point } from '../support/geojson';

const WELLS = ['Alder', 'Birch', 'Cedar', 'Dogwood', 'Elm', 'Fir'].map((name, i) => ({
  name,
  depth: 100.25 + i * 7,
  at: [8.123456789 + i / 100, 47.987654321],
}));
const official = ({ name, depth, at }) => feature({ NAME: name, DEPTH_M: depth, OWNER: `${name} Ltd` }, point(...at));
const copied = ({ at, ...values }) => feature(values, point(...at.map((number) => Number(number.toFixed(6)))));
const OURS = { name: 'Ours', at: [9, 48] };

/** A registered source of wells, and a copy of them with one field renamed, one dropped, and fewer decimals. */
async function withCopy(wells = WELLS) {
  const made = project({ 'wells.geojson': collectionText(WELLS.map(official)) });
  const [path, registry] = [made.file('web/copy.geojson'), made.file('.fingerprints.jsonl')];
  const save = (rows) => made.write('web/copy.geojson', collectionText(rows.map(copied)));
  await register(made.file('wells.geojson'), { registry, source: 'wells' });
  save(wells);
  return {
    ...made,
    save,
    track: (options) => track(path, { registry, ...options }),
    untrack: () => untrack(path, { registry }),
    async verdicts(options) {
      const all = [];
      for await (const { status, excused, lost } of verify(path, { registry, ...options })) {
        all.push(lost ? `lost ${lost}` : excused ? `${status}, ${excused}` : status);
      }
      return all;
    },
  };
}

const editing = (index, change, wells = WELLS) => wells.map((well, i) => (i === index ? { ...well, ...change } : well));
const allBut = (index, status) => WELLS.map((_, i) => (i === index ? status : 'converted'));

describe('a tracked file', () => {
  it('is allowed what was recorded, with no flag, until it is untracked', async () => {
    const { track, untrack, verdicts, read, run } = await withCopy();
    const { record } = await track();
    assert.deepEqual(JSON.parse(read('fingerprint.json')).files, { 'web/copy.geojson': record });
    const { features, renamed, dropped } = record.sources.wells;
    assert.deepEqual([features, renamed, dropped], [6, { DEPTH_M: 'depth' }, ['OWNER']]);
    assert.deepEqual(await verdicts(), allBut(-1));
    assert.equal(run('verify web/copy.geojson').status, 0);
    assert.equal(run('verify web/copy.geojson --strict').status, 1);
    await untrack();
    assert.equal(run('verify web/copy.geojson').status, 1);
  });

  for (const [edit, change, status] of [
    ['a renamed field rewritten throughout', ({ depth }) => ({ depth: depth * 3.28 }), 'properties-changed'],
    ['a field dropped since', () => ({ depth: undefined }), 'properties-changed'],
    ['numbers turned to text', ({ depth }) => ({ depth: `${depth}0` }), 'properties-changed'],
    ['coarser rounding', ({ at }) => ({ at: at.map((number) => Number(number.toFixed(5))) }), 'geometry-changed'],
  ]) {
    it(`fails by ${edit}, which learning would pass, even if asked to learn`, async () => {
      const { track, save, verdicts } = await withCopy();
      const edited = WELLS.map((well) => ({ ...well, ...change(well) }));
      save(edited);
      assert.deepEqual(await verdicts({ converted: true }), allBut(-1));
      save(WELLS);
      await track();
      save(edited);
      assert.deepEqual(await verdicts({ converted: true }), Array(6).fill(status));
    });
  }

  it('fails once it has lost a feature, or has one of its own where it had none', async () => {
    const { track, save, verdicts, run } = await withCopy();
    await track();
    save(WELLS.slice(1));
    assert.equal((await verdicts()).at(-1), 'lost 1');
    const { status, stdout } = run('verify web/copy.geojson');
    assert.equal(status, 1);
    assert.match(stdout, /lost 1 of the 6 features of "wells" that it was tracked with: Alder/);
    save([...WELLS, OURS]);
    assert.equal(run('verify web/copy.geojson').status, 1);
  });

  it('may have features of its own where it had some, but no official one may become such', async () => {
    const { track, save, verdicts, run } = await withCopy([...WELLS, OURS]);
    await track();
    assert.equal((await verdicts()).at(-1), 'unknown, own');
    assert.equal(run('verify web/copy.geojson').status, 0);
    save([...editing(0, { name: 'New', depth: 1, at: [10, 50] }), OURS]);
    assert.equal(run('verify web/copy.geojson').status, 1);
  });

  it('fails where one feature of a part of a source was swapped for another', async () => {
    const { track, save, verdicts } = await withCopy(WELLS.slice(0, 4));
    await track();
    save(WELLS.slice(0, 4).toReversed());
    assert.deepEqual(await verdicts(), Array(4).fill('converted'));
    save(WELLS.slice(1, 5));
    assert.equal((await verdicts()).at(-1), 'lost 1');
  });

  it('has no edit blessed by tracking, and a kept change passes until it is edited again', async () => {
    const { track, save, verdicts, run } = await withCopy(editing(1, { depth: 5 }));
    const tracking = run('track web/copy.geojson');
    assert.match(tracking.stdout, /Birch \(wells\)\n {2}depth: 107.25 → 5\n[^]*not compared: 1 field/);
    assert.deepEqual(await verdicts(), allBut(1, 'properties-changed'));
    await assert.rejects(track({ keep: ['Alder'] }), /no changed feature is named "Alder"/);
    await track({ keep: ['Birch'] });
    assert.deepEqual(await verdicts(), allBut(1, 'properties-changed, kept'));
    assert.equal(run('verify web/copy.geojson').status, 0);
    save(editing(1, { depth: 6 }));
    assert.equal(run('verify web/copy.geojson').status, 1);
  });

  it('shows how tracking again would change its record, and writes that only if told to', async () => {
    const { track, save, read, run } = await withCopy();
    await track();
    const before = read('fingerprint.json');
    save(WELLS.slice(1));
    const { status, stdout } = run('track web/copy.geojson');
    assert.deepEqual([status, read('fingerprint.json')], [1, before]);
    assert.match(stdout, /would change:\n {2}"wells" features: 6 → 5\n/);
    assert.equal(run('track web/copy.geojson --replace').status, 0);
    assert.equal(run('verify web/copy.geojson').status, 0);
  });

  it('is read as it was when it was tracked', async () => {
    const { write, run } = await withCopy();
    write('t.csv', `name,depth,p,q\n${WELLS.map(({ name, depth, at }) => [name, depth, ...at].join()).join('\n')}\n`);
    assert.equal(run('track t.csv --longitude p --latitude q').status, 0);
    assert.match(run('verify t.csv').stdout, /6 converted/);
  });

  it('leaves the rest of fingerprint.json as it is written', async () => {
    const { track, write, read } = await withCopy();
    const other = '\t\t"other.csv": {"ownFeatures":   true}';
    write('fingerprint.json', `{\n\t"files": {\n${other},\n\t\t"z.csv": {}\n\t}\n}\n`);
    await track();
    assert.ok(read('fingerprint.json').includes(other));
    assert.match(read('fingerprint.json'), /\n\t\t"web\/copy.geojson": \{\n\t\t\t"/);
  });

  it('cannot be one that has nothing of any source', async () => {
    const { track, file } = await withCopy([OURS]);
    await assert.rejects(track(), /none of its features is in any source/);
    assert.ok(!fs.existsSync(file('fingerprint.json')));
  });
});

describe('a mistake in fingerprint.json', () => {
  for (const [from, to, message] of [
    ['"dropped"', '"droped"', /"droped" is nothing that this release knows here/],
    ['"features": 6', '"features": "6"', /"features" is wrong/],
    ['"features": 6', '"features": 6,,', /./],
    ['"features": 6', '"features": 6, "features": 1', /"features"/],
    ['"OWNER"', '"OWNERS"', /"wells" checks no field named "OWNERS"/],
    ['"wells"', '"well"', /no source of features named "well"/],
    ['"features": 6', '"spellings": { "NAME": ["anything"] }', /no spelling is known as "anything"/],
    ['"features": 6', '"datumShift": "EPSG:1"', /EPSG:1/],
    ['"ownFeatures": false', '"read": { "crs": "EPSG:1" }', /no coordinate system is known as "EPSG:1"/],
    ['"web/copy.geojson"', '"web\\\\copy.geojson"', /plain path/],
  ]) {
    it(`is an error with its line: ${to}`, async () => {
      const { track, read, write, verdicts } = await withCopy();
      await track();
      const text = read('fingerprint.json');
      write('fingerprint.json', text.replace(from, to));
      const line = text.slice(0, text.indexOf(from)).split('\n').length;
      await assert.rejects(verdicts(), (error) => {
        assert.match(error.message, new RegExp(`fingerprint\\.json:${line}:`));
        assert.match(error.message, message);
        return true;
      });
    });
  }
});
