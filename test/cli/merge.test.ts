import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { FORMAT_LINE, REGISTRY, collection, place, user, valueLines } from '../registry/support';
import { inCase } from '../support/cases';
import { CLI } from '../support/cli';

describe('fingerprint merge', () => {
  inCase(
    'verdicts/merge-keeps-both',
    'is a conflict where both sides moved one of two like features',
    ({ register, says }) => {
      for (const side of ['base', 'ours', 'theirs']) register(`${side}.geojsonl --registry ${side}.jsonl`);
      says('merge base.jsonl ours.jsonl theirs.jsonl', 1, /disagree on the feature with the geometry \w{64}\n/);
      says('verify ours.geojsonl theirs.geojsonl --strict --registry ours.jsonl', 2, /unresolved merge conflict/);
    },
  );
});

describe('fingerprint merge, through git merge', () => {
  /** Each branch is a function that changes the repository. */
  function merged(base, ours, theirs) {
    const repository = user({ '.gitattributes': `${REGISTRY} merge=fingerprint\n` });
    const { exec, must, write, read, folder, env } = repository;
    const git = (...args) => exec('git', args);
    const register = (name, features, flags = '') => {
      write('data.json', collection(...features));
      must(`register data.json --source ${name} --replace ${flags}`.trim());
    };
    const commit = (change) => {
      change?.({ ...repository, register });
      git('add', '--all', '--', '.gitattributes', ...(change ? [REGISTRY] : []));
      git('commit', '--allow-empty', '-m', 'Change');
    };
    git('init', '-b', 'ours');
    git('config', 'user.name', 'Test');
    git('config', 'user.email', 'test@example.org');
    git('config', 'merge.fingerprint.driver', `"${process.execPath}" "${CLI}" merge %O %A %B`);
    commit(base);
    git('checkout', '-b', 'theirs');
    commit(theirs);
    git('checkout', 'ours');
    commit(ours);
    const { status, stderr } = spawnSync('git', ['merge', '--no-edit', 'theirs'], {
      cwd: folder,
      env,
      encoding: 'utf8',
    });
    const statuses = (...features) => {
      write('check.json', collection(...features));
      return repository.run('verify check.json --format jsonl').stdout.match(/(?<="status":")[\w-]+/g);
    };
    return { ...repository, status, stderr, text: read(REGISTRY), statuses, git };
  }
  const source =
    (features, flags = '', name = 'a') =>
    (branch) =>
      branch.register(name, features, flags);
  const WITH_ID = '--id-field ref';
  const renamed = (ref, name) => place(ref, { name });

  it('merges changes to different sources', () => {
    const { status, text, statuses } = merged(
      ({ register }) => ['a', 'b'].forEach((name, i) => register(name, [i + 1])),
      source([3]),
      ({ must, register }) => (must('remove b'), register('c', [4])),
    );
    assert.equal(status, 0);
    assert.deepEqual(text.match(/(?<="source":")\w/g), ['a', 'c']);
    assert.deepEqual(statuses(1, 2, 3, 4), ['unknown', 'unknown', 'match', 'match']);
  });

  it('merges registries that both branches made', () => {
    const { status, statuses } = merged(undefined, source([1]), source([2]));
    assert.deepEqual([status, statuses(1, 2)], [0, ['match', 'match']]);
  });

  for (const flags of ['', WITH_ID]) {
    it(`merges different entries into what registering them would give, ${flags || 'with no ids'}`, () => {
      const { status, text, write, must, read } = merged(
        source([1, 2, 3, 4, 5], flags),
        source([renamed(1, 'Ours'), 2, 4, renamed(5, 'Both'), 6], flags),
        source([1, renamed(2, 'Theirs'), 3, renamed(5, 'Both'), place(7, { floors: 2 })], flags),
      );
      const features = [renamed(1, 'Ours'), renamed(2, 'Theirs'), renamed(5, 'Both'), 6, place(7, { floors: 2 })];
      write('data.json', collection(...features));
      must(`register data.json --source a --registry expected ${flags}`.trim());
      assert.deepEqual([status, text], [0, read('expected').replace(/,"sha256":"\w+"/, '')]);
    });
  }

  const signed = (features) => (branch) => {
    source(features)(branch);
    branch.makeKey('key');
    branch.must('publish a --key key --out published');
    branch.must('import published --signer key.pub --replace');
  };
  const withIds = (...features) => source(features, WITH_ID);
  const CONFLICTS = {
    'one id edited twice': [withIds(1, 2), withIds(renamed(1, 'A'), 2), withIds(renamed(1, 'B'), 2), /on the id "1"/],
    'one id added twice': [withIds(1), withIds(1, renamed(2, 'A')), withIds(1, renamed(2, 'B')), /on the id "2"/],
    'an entry edited and removed': [withIds(1, 2), withIds(renamed(1, 'A'), 2), withIds(2), /on the id "1"/],
    'a feature with no id renamed and moved': [
      source([1, 2]),
      source([renamed(1, 'A'), 2]),
      source([place(1, {}, [9, 9]), 2]),
      /on the feature with the geometry \w{64}/,
    ],
    'other rules': [source([1]), source([1, 2]), source([1], '--precision 5'), /different rules/],
    'the same new rules over other entries': [source([1, 2]), source([1], '--trim'), source([2], '--trim'), /anew/],
    'a source changed and removed': [source([1]), source([2]), ({ must }) => must('remove a'), /they removed it/],
    'a signed source': [source([1]), source([1, 2]), signed([1, 3]), /would void its signature/],
  };

  for (const [title, [base, ours, theirs, cause]] of Object.entries(CONFLICTS)) {
    it(`names the conflict in ${title}, and keeping either side mends it`, () => {
      const andAnother = (branch) => (theirs(branch), branch.register('z', [99]));
      const { status, stderr, text, run, git, write, read } = merged(base, ours, andAnother);
      assert.equal(status, 1);
      assert.match(stderr, /^fingerprint: conflict in the source "a": /);
      assert.match(stderr, cause);
      assert.match(run('sources').stderr, /:2:1: the registry has an unresolved merge conflict/);
      const keeping = (side) => text.replace(/^<{7}.*?\n(.*?)^={7}\n(.*?)^>{7}.*?\n/ms, side);
      assert.equal(keeping('$2'), git('show', `theirs:${REGISTRY}`));
      assert.ok(keeping('$1').startsWith(git('show', `ours:${REGISTRY}`)));
      write(REGISTRY, keeping('$1'));
      assert.equal(run('sources').status, 0, read(REGISTRY));
    });
  }

  it('keeps a signature that only one side brought', () => {
    const { status, must } = merged(source([1]), source([5], '', 'b'), signed([1, 3]));
    assert.equal(status, 0);
    assert.match(must('sources').stdout, /signed by key@example.org/);
  });

  it('merges values, and members that it does not know', () => {
    const values =
      (count, members) =>
      ({ write }) =>
        write(REGISTRY, `${FORMAT_LINE}\n${valueLines('v', count, members)}`);
    const { status, text } = merged(values(2, { x: 1, y: 1 }), values(3, { x: 2, y: 1 }), values(4, { x: 1, z: 1 }));
    assert.deepEqual([status, text], [0, `${FORMAT_LINE}\n${valueLines('v', 4, { x: 2, z: 1 })}`]);
  });

  it('leaves ours as it was when a side is damaged or absent', () => {
    const cut = ({ read, write }) => write(REGISTRY, read(REGISTRY).slice(0, -9));
    const { status, stderr, text, git, run, read } = merged(source([1]), source([2]), cut);
    assert.match(stderr, /:3:1: in THEIRS: the entry is damaged or cut short/);
    assert.deepEqual([status, text], [1, git('show', `ours:${REGISTRY}`)]);
    assert.equal(run(`merge ${REGISTRY} ${REGISTRY} typo`).stderr, 'typo: in THEIRS: no such file or folder\n');
    assert.equal(read(REGISTRY), text);
  });
});
