import assert from 'node:assert/strict';
import { inCase } from '../support/cases';
import { jsonLines, project } from '../support/cli';
import { collection, collectionText, place } from '../support/geojson';

const given = (folder, title, steps) => inCase(`verdicts/${folder}`, title, steps);

describe("a source's own file", () => {
  given(
    'own-file-read-otherwise',
    'is read as it was registered, unless the flags say otherwise',
    ({ register, says }) => {
      register('t.csv --longitude E --latitude N --crs EPSG:27700');
      says('verify t.csv --strict', 0, /2 of 2 authoritative/);
      says('verify t.csv --no-geometry', 1, /0 of 2 authoritative/);
    },
  );

  it('says so where only the registered part of it is read', () => {
    const { run } = project({
      'a.json': { official: collection(place('A', 1, 1)), drafts: collection(place('B', 2, 2)) },
    });
    run('register a.json --source s --at /official');
    const { status, stdout, stderr } = run('verify a.json');
    assert.deepEqual([status, /1 of 1 auth/.test(stdout)], [0, true]);
    assert.match(stderr, /only "\/official" is read, as it was for registering "s"/);
    assert.match(run('verify a.json --at /drafts').stdout, /unknown: B/);
  });

  given(
    'ci-parts-missing',
    'lacks only what all the parts that are checked lack',
    ({ register, says, read, write }) => {
      register('north.geojson south.geojson --id-field ref');
      says('verify north.geojson south.geojson --strict --missing', 0);
      says('verify north.geojson --missing', 1, /missing: /);
      const north = JSON.parse(read('north.geojson'));
      write('north.geojson', { ...north, features: north.features.slice(1) });
      assert.equal(says('verify north.geojson south.geojson --missing', 1).match(/missing: /g).length, 1);
    },
  );

  it('does not hide what another copy lacks', () => {
    const both = collection(place('A', 1, 1), place('B', 2, 2));
    const { run } = project({ 'a.geojson': both, 'copy.geojson': collection(both.features[0]) });
    run('register a.geojson --source s');
    assert.match(run('verify copy.geojson a.geojson --missing').stdout, /copy.geojson: missing: B/);
  });
});

describe('a feature that shares its point', () => {
  given('wrong-neighbour', 'is explained by verify as it is by diff', ({ register, says }) => {
    register('official.geojsonl');
    for (const command of ['verify mine.geojsonl', 'diff official.geojsonl mine.geojsonl']) {
      says(command, 1, /Flat 1.*\n {2}owner: "Ann" → "Bob"\n {2}rent: 500 → 700\n\S/);
    }
  });

  it('waits for a match that comes far later in a large file', () => {
    const flat = (name, rent) => place(name, 1, 1, { floor: 1, rent, owner: rent });
    const others = Array.from({ length: 60_000 }, (_, i) => place(`P${i}`, 2 + i / 1e4, 2));
    const { run } = project({
      'a.geojson': collectionText([flat('A', 1), flat('B', 2), ...others]),
      'b.geojson': collectionText([flat('Renamed', 2), ...others, flat('B', 2)]),
    });
    run('register a.geojson --source s');
    assert.match(run('verify b.geojson --format csv').stdout.slice(0, 1000), /name: ""A"" → ""Renamed""/);
  });
});

describe('a whole field in a comparison', () => {
  const old = 'name,kind,note,x,y\nA,oak,,1,1\nB,ash,,2,2\nC,elm,,3,3\n';
  for (const [now, said, status] of [
    ['name,note,x,y\nA,,1,1\nB,,2,2\nC,,3,3\n', 'field removed: "kind"', 1],
    ['name,kind,x,y\nA,oak,1,1\nB,ash,2,2\nC,elm,3,3\n', 'field removed: "note"', 0],
    [old.replace('kind', 'species'), 'field renamed: "kind" to "species"', 1],
    [old.replace('kind', 'KIND'), 'field renamed: "kind" to "KIND"', 0],
    [old.replaceAll('\n', ',\n').replace('y,', 'y,age'), 'field added: "age"', 0],
  ]) {
    it(`is said once: ${said}`, () => {
      const { run } = project({ 'old.csv': old, 'new.csv': now });
      const result = run('diff old.csv new.csv');
      assert.equal(result.stdout, `new.csv: ${said}\n3 unchanged, 0 changed, 0 added, 0 removed, 1 field changed\n`);
      assert.deepEqual([result.status, run('diff old.csv new.csv --strict').status], [status, 1]);
      assert.equal(jsonLines(run('diff old.csv new.csv --format jsonl').stdout).length, 3);
    });
  }
});
