import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import { CLI, jsonLines, project } from '../support/cli';
import { collection, feature, point } from '../support/geojson';

const TOWNS = Array.from({ length: 12 }, (_, i) =>
  feature({ name: `Town ${i}`, people: 100 + i, seen: '2020' }, point(10.1234567 + i, 50.7654321, 20)),
);
const each = (edit) => TOWNS.map((town, i) => edit(structuredClone(town), i));
const withFields = (fields) =>
  each((town, i) => feature({ ...town.properties, ...fields(town.properties, i) }, town.geometry));
const withPosition = (move, towns = TOWNS) =>
  towns.map((town) => feature(town.properties, point(...move(town.geometry.coordinates))));
const rounded = (decimals) => (position) => position.map((ordinate) => Number(ordinate.toFixed(decimals)));

function checking(copy, { official = TOWNS, flags = '' } = {}) {
  const files = project({
    'the data.geojson': collection(...official),
    'copy.geojson': Array.isArray(copy) ? collection(...copy) : copy,
  });
  assert.equal(
    files.run(['register', 'the data.geojson', '--source', 'towns', ...flags.split(' ').filter(Boolean)]).status,
    0,
  );
  return files;
}

describe('verify, on what has changed', () => {
  const edited = [feature({ ...TOWNS[0].properties, people: 7 }, TOWNS[0].geometry), ...TOWNS.slice(1, -1)];

  it('says what differs beneath each feature', () => {
    const { stdout } = checking(edited).run('verify copy.geojson');
    assert.match(
      stdout,
      /^copy.geojson:1:\d+: properties-changed: Town 0 \(towns\)\n {2}people: 100 → 7\ncopy.geojson: 10 of 11/,
    );
  });

  it('says once that the original is unavailable, and takes it from --original', () => {
    const { run, file } = checking(edited);
    fs.renameSync(file('the data.geojson'), file('moved.geojson'));
    const { stdout } = run('verify copy.geojson --missing');
    assert.equal(stdout.match(/original is unavailable.*the data.geojson: no such file.*--original/g).length, 1);
    assert.doesNotMatch(stdout, /→|Town 11/);
    for (const given of ['moved.geojson', 'towns=moved.geojson']) {
      assert.match(run(`verify copy.geojson --original ${given}`).stdout, /people: 100 → 7/);
    }
  });

  it('explains from an original in another format', () => {
    const files = project({
      'towns.csv': 'name,people,e,n\nA,5,1,2\n',
      'copy.json': feature({ name: 'A', people: 6 }, point(1, 2)),
    });
    files.run('register towns.csv --source towns --longitude e --latitude n');
    assert.match(files.run('verify copy.json').stdout, /people: "5" → 6/);
  });

  it('does not open the original of a file with no changes', function () {
    if (process.platform === 'win32') this.skip();
    const { run, file } = checking(TOWNS.slice(1));
    // Reading a pipe that nothing writes to would never end.
    execSync(`mkfifo '${file('pipe')}'`);
    assert.equal(run('verify copy.geojson --original pipe', { timeout: 20_000 }).status, 0);
  });

  it('fails for missing features only with --missing, and keeps them out of JSON Lines', () => {
    const { run } = checking(TOWNS.slice(2));
    assert.equal(run('verify copy.geojson').status, 0);
    const missing = 'copy.geojson: missing: Town 0 (towns)\ncopy.geojson: missing: Town 1 (towns)\n';
    assert.deepEqual(run('verify copy.geojson --missing'), {
      status: 1,
      stdout: `${missing}copy.geojson: 10 of 10 authoritative, 2 missing\n`,
      stderr: '',
    });
    const { status, stdout, stderr } = run('verify copy.geojson --missing --format jsonl');
    assert.deepEqual([status, jsonLines(stdout).length, stderr], [1, 10, missing]);
  });

  it('does not call missing the one of several on a point that was edited', () => {
    const flats = ['A', 'B', 'C'].map((name) => feature({ name, rent: 1 }, point(1, 2)));
    for (const name of ['A', 'B', 'C']) {
      const { stdout } = checking([feature({ name, rent: 2 }, point(1, 2))], { official: flats }).run(
        'verify copy.geojson --missing',
      );
      assert.deepEqual(
        stdout.match(/(?<=missing: )\w/g),
        ['A', 'B', 'C'].filter((other) => other !== name),
      );
    }
  });

  it('finds nothing missing from a source that lost a tie or took no part', () => {
    const { run, write } = checking(TOWNS);
    write('roads.geojson', collection(feature({ road: 1 }, point(1, 2))));
    run('register copy.geojson --source again');
    run('register roads.geojson --source roads');
    assert.equal(run('verify copy.geojson --missing').status, 0);
    assert.equal(run('verify copy.geojson --missing --source towns --source again').status, 0);
    assert.equal(run('verify copy.geojson --missing --source towns --source roads').status, 1);
  });

  it('sums up notes in a line for each kind', () => {
    const { stdout } = checking(withFields((_, i) => ({ [`x${i % 3}`]: 1 }))).run('verify copy.geojson');
    assert.equal(stdout, 'copy.geojson: 12 of 12 authoritative\n  12 matches: extra fields: x0, x1, x2\n');
  });

  it("calls a file identical only if it has the source's checksum", () => {
    assert.match(checking(TOWNS).run('verify copy.geojson').stdout, /identical to the file registered as "towns"/);
    assert.equal(
      checking(TOWNS.toReversed()).run('verify copy.geojson').stdout,
      'copy.geojson: 12 of 12 authoritative\n',
    );
  });
});

describe('verify, when most of a file fails', () => {
  const unnamed = each((town) => feature({ kind: 'town' }, town.geometry));
  const roads = each((town, i) =>
    feature(town.properties, {
      type: 'LineString',
      coordinates: [
        [i, 0],
        [i, 1],
      ],
    }),
  );
  const reversed = roads.map(({ properties, geometry }) =>
    feature(properties, { ...geometry, coordinates: geometry.coordinates.toReversed() }),
  );
  const fiveDecimals = withPosition(rounded(5));
  const lacking = withFields(() => ({ seen: undefined }));
  const asText = withFields(({ people }) => ({ people: String(people) }));
  const padded = withFields(({ name }) => ({ name: `${name} ` }));
  const flat = withPosition(([x, y]) => [x, y]);
  for (const [what, copy] of [
    ['rounded to 5 decimals', fiveDecimals],
    ['not compared: 1 field that the file lacks \\(seen\\)', lacking],
    ['padd.* in name', padded],
    ['numbers as text in people', asText],
    ['not compared: elevation', flat],
  ]) {
    it(`counts a copy as converted, and names the flag that passes it: ${what}`, () => {
      const { run } = checking(copy);
      const { status, stdout } = run('verify copy.geojson');
      assert.match(stdout, new RegExp(`^copy.geojson: 0 match, 12 converted\n.*${what}.*passes with --converted`, 's'));
      assert.doesNotMatch(stdout, /--omit/);
      assert.deepEqual([status, run('verify copy.geojson --converted').status], [1, 0]);
    });
  }

  for (const [reason, copy, flags, official] of [
    ['the coordinates have 4 decimals', withPosition(rounded(4), unnamed), '--also-at "4,6,8,9"', unnamed],
    ['the field "seen" differs throughout', withFields(() => ({ seen: '2021' })), '--omit seen'],
    ['lines run the other way', reversed, '--ignore-direction', roads],
  ]) {
    it(`says that ${reason}, with a command after which it matches`, function () {
      if (process.platform === 'win32') this.skip();
      const { run, folder } = checking(copy, { official });
      const { stdout } = run('verify copy.geojson');
      assert.equal(stdout.match(new RegExp(`Most features fail because ${reason}`, 'g')).length, 1);
      assert.equal(/unchecked/.test(stdout), flags.includes('--omit'));
      const command = stdout.trimEnd().split('\n').at(-1).trim();
      assert.equal(command, `fingerprint register "the data.geojson" --source towns --replace ${flags}`);
      execSync(command.replace('fingerprint', `'${process.execPath}' '${CLI}'`), { cwd: folder });
      assert.equal(run('verify copy.geojson').status, 0);
    });
  }

  it('does not blame decimals or elevation that the same features lack in the source too', () => {
    const coarse = each((town, i) => feature({ name: `Farm ${i}`, seen: '2020' }, point(i + 0.12345, 3))).slice(0, 5);
    const copy = coarse.map(({ properties, geometry }) => feature({ ...properties, seen: '2021' }, geometry));
    assert.match(
      checking(copy, { official: [...TOWNS, ...coarse] }).run('verify copy.geojson').stdout,
      /--replace --omit seen\n$/,
    );
  });

  it('names --nested in the command for a source whose features only a search of its file finds', () => {
    const { run, file } = checking(withFields(() => ({ seen: '2021' })));
    const nested = { first: collection(TOWNS[0]), others: collection(...TOWNS.slice(1)) };
    fs.writeFileSync(file('the data.geojson'), JSON.stringify(nested));
    const { stdout } = run('verify copy.geojson');
    assert.match(stdout, /"seen" differs throughout.*--replace.* --nested/s);
  });

  it("keeps the source's other rules in the command", () => {
    const { run } = checking(
      withFields(() => ({ seen: 1 })),
      { flags: '--id-field name --also-at none --omit people --ignore-z' },
    );
    assert.match(
      run('verify copy.geojson').stdout,
      /--replace --also-at none --omit "people,seen" --id-field name --ignore-z\n$/,
    );
  });

  for (const [what, copy, expected, official] of [
    ['two decimals', withPosition(rounded(2)), /2 decimals.* places over 100 m apart would then match/],
    [
      'the only field',
      withPosition(
        (p) => p,
        each((town) => feature({ kind: 'city' }, town.geometry)),
      ),
      /no field would be left/,
      unnamed,
    ],
    [
      'the field that tells features apart',
      each((_, i) => feature({ street: 'Main', flat: `${i}a` }, point(1, 2))),
      /could then not be told apart/,
      each((_, i) => feature({ street: 'Main', flat: i }, point(1, 2))),
    ],
    ['swapped axes', withPosition(([x, y, z]) => [y, x, z]), /because longitude and latitude are swapped/],
    [
      'projected numbers',
      withPosition(([x, y]) => [x * 1e5, y * 1e5]),
      /because the coordinates are in another system/,
    ],
  ]) {
    it(`offers no rule for ${what}`, () => {
      const { stdout } = checking(copy, { official }).run('verify copy.geojson');
      assert.match(stdout, expected);
      assert.doesNotMatch(stdout, /fingerprint register/);
    });
  }

  for (const [what, copy] of [
    ['other data with fewer decimals', each((_, i) => feature({ name: `Farm ${i}` }, point(i + 0.12345, 3)))],
    ['features that have each been moved', withPosition(([x, y, z]) => [x + 0.5, y, z])],
    ['a minority', withFields((_, i) => (i < 5 ? { seen: 'x' } : {}))],
  ]) {
    it(`finds no common reason in ${what}`, () => {
      const { stdout } = checking(copy).run('verify copy.geojson');
      assert.match(stdout, /of 12 authoritative/);
      assert.doesNotMatch(stdout, /Most/);
    });
  }

  it('never names a file for registering again that has changed', () => {
    const { run, write } = checking(withFields(() => ({ seen: '2021' })));
    write('the data.geojson', collection(...TOWNS, feature({ name: 'Forged' }, point(1, 2))));
    assert.match(
      run('verify copy.geojson').stdout,
      /no longer holds just what was registered\):\n +fingerprint register FILE /,
    );
  });

  it('still tells of fewer decimals without the original', () => {
    const { run, file } = checking(withPosition(rounded(5)));
    fs.rmSync(file('the data.geojson'));
    assert.match(run('verify copy.geojson').stdout, /have 5 decimals[^]*register FILE .*--also-at/);
  });

  it('says once that the file is in another coordinate system, where it cannot be compared', () => {
    const crs = { type: 'name', properties: { name: 'EPSG:999999' } };
    const { stdout, stderr } = checking({ crs, ...collection(...withPosition(([x, y]) => [x * 1e5, y * 1e5])) }).run(
      'verify copy.geojson',
    );
    assert.equal((stdout + stderr).match(/the file is in EPSG:999999|Most features/g).length, 1);
  });
});
