import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { findRegistry } from '../../src/registry/location';
import { updateRegistry } from '../../src/registry/storage';
import { CLI } from '../support/cli';
import { FORMAT_LINE, REGISTRY, collection, sha256, user, valueLines } from './support';

const REGISTER = 'register a.json --source a';
const posix = process.platform === 'win32' ? it.skip : it;
const withData = (files = {}) => user({ 'a.json': collection(1, 2), ...files });
const registryOf = (count) => `${FORMAT_LINE}\n${valueLines('old', count)}`;
const listing = (folder) => fs.readdirSync(folder).sort();

describe('storing a registry', () => {
  posix('writes through a chain of links, and keeps the links and the mode', () => {
    const { must, file, read } = withData({ 'shared/real.jsonl': registryOf(1) });
    fs.chmodSync(file('shared/real.jsonl'), 0o662);
    fs.symlinkSync('real.jsonl', file('shared/link'));
    fs.symlinkSync('shared/link', file(REGISTRY));
    must(REGISTER);
    assert.equal(fs.readlinkSync(file(REGISTRY)), 'shared/link');
    assert.match(read('shared/real.jsonl'), /"source":"a".*"source":"old"/s);
    assert.equal(fs.statSync(file('shared/real.jsonl')).mode & 0o777, 0o662);
    assert.deepEqual(listing(file('shared')), ['link', 'real.jsonl']);
  });

  posix("keeps the file's owner when root writes it", function () {
    if (process.getuid() !== 0) this.skip();
    const { must, file } = withData({ [REGISTRY]: registryOf(1) });
    fs.chownSync(file(REGISTRY), 1234, 5678);
    must(REGISTER);
    const { uid, gid } = fs.statSync(file(REGISTRY));
    assert.deepEqual([uid, gid], [1234, 5678]);
  });

  posix('finds a dangling link from a folder below it, and makes its target', () => {
    const { must, file, read } = withData({ 'deep/er/keep': '', 'below/keep': '' });
    fs.symlinkSync('deep/er', file('short'));
    fs.symlinkSync('short/../real.jsonl', file(REGISTRY));
    assert.equal(findRegistry(file('below')), file(REGISTRY));
    must('register ../a.json --source a', { cwd: file('below') });
    assert.ok(fs.lstatSync(file(REGISTRY)).isSymbolicLink());
    assert.match(read('deep/real.jsonl'), /"source":"a"/);
  });

  posix('names the cause when the path cannot hold a registry', () => {
    const { run, file } = withData({ 'folder/keep': '' });
    fs.symlinkSync('loop', file('loop'));
    const causes = {
      loop: 'is a link that leads back to itself',
      folder: 'is a folder, not a file',
      'absent/registry': 'no such file or folder',
    };
    for (const [path, cause] of Object.entries(causes)) {
      assert.deepEqual(run(`${REGISTER} --registry ${path}`), { status: 2, stdout: '', stderr: `${path}: ${cause}\n` });
    }
  });

  it('refuses a read-only file', () => {
    const { run, file, read, folder } = withData({ [REGISTRY]: registryOf(1) });
    fs.chmodSync(file(REGISTRY), 0o444);
    assert.deepEqual(run(REGISTER), { status: 2, stdout: '', stderr: `${REGISTRY}: the file is read-only\n` });
    assert.equal(read(REGISTRY), registryOf(1));
    assert.deepEqual(listing(folder), [REGISTRY, 'a.json']);
  });

  it('does not touch the file when nothing changes, nor leave anything when the change is refused', async () => {
    const { file, folder } = user({ [REGISTRY]: registryOf(1) });
    const { ino } = fs.statSync(file(REGISTRY));
    await updateRegistry(file(REGISTRY), (registry) => registry);
    await assert.rejects(
      updateRegistry(file(REGISTRY), () => assert.fail('refused')),
      /refused/,
    );
    assert.equal(fs.statSync(file(REGISTRY)).ino, ino);
    assert.deepEqual(listing(folder), [REGISTRY]);
  });

  posix('keeps the old file when a write stops part of the way', () => {
    const { folder, read, env } = withData({ [REGISTRY]: registryOf(2000) });
    const script = `ulimit -f 64; exec "$0" "$1" ${REGISTER}`;
    const { status, stderr } = spawnSync('sh', ['-c', script, process.execPath, CLI], { cwd: folder, env });
    assert.deepEqual([status, String(stderr)], [2, `${REGISTRY}: the file would be too large\n`]);
    assert.equal(read(REGISTRY), registryOf(2000));
    assert.deepEqual(listing(folder), [REGISTRY, 'a.json']);
  });

  it('keeps the old file on a full disk', function () {
    const { folder, env } = withData({ 'old.jsonl': registryOf(2000), 'disk/keep': '' });
    // A small disk that only this one shell can see.
    const onSmallDisk = (script) =>
      spawnSync(
        'unshare',
        ['-rm', 'sh', '-c', `mount -t tmpfs -o size=200k none disk && ${script}`, process.execPath, CLI],
        {
          cwd: folder,
          env,
          encoding: 'utf8',
        },
      );
    if (onSmallDisk('true').status !== 0) this.skip();
    const { stdout, stderr } = onSmallDisk(
      `cp old.jsonl disk/r; "$0" "$1" ${REGISTER} --registry disk/r; echo $?; cmp old.jsonl disk/r; ls -A disk`,
    );
    assert.deepEqual([stdout, stderr], ['2\nr\n', 'disk/r: the disk is full\n']);
  });

  it('is the old file or the new one wherever a writer is killed, and the next writer clears up', async function () {
    this.timeout(180_000);
    const old = registryOf(10_000);
    const { start, must, write, read, file, folder } = withData({ [REGISTRY]: old });
    must(REGISTER);
    const whole = [sha256(old), sha256(read(REGISTRY))];
    const lock = file(`${REGISTRY}.lock`);
    const draftBytes = () => {
      try {
        return fs.statSync(`${lock}/${fs.readdirSync(lock)[0]}`).size;
      } catch {
        return -1;
      }
    };
    const moments = [
      () => fs.existsSync(lock),
      () => draftBytes() >= 0,
      () => draftBytes() > 0,
      () => draftBytes() > old.length,
      () => fs.statSync(file(REGISTRY)).size !== old.length,
    ];
    let interrupted = 0;
    for (const hasCome of moments) {
      for (const delay of [0, 5]) {
        write(REGISTRY, old);
        const { child, ended } = start(REGISTER);
        while (child.exitCode === null && !hasCome()) await new Promise(setImmediate);
        if (delay > 0) await pause(delay);
        child.kill('SIGKILL');
        await ended;
        assert.ok(whole.includes(sha256(read(REGISTRY))));
        if (fs.existsSync(lock)) interrupted++;
        must(`${REGISTER} --replace`);
        assert.equal(sha256(read(REGISTRY)), whole[1]);
        assert.deepEqual(listing(folder), [REGISTRY, 'a.json']);
      }
    }
    assert.ok(interrupted > 0, 'No kill came during a write.');
  });
});
