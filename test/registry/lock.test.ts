import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { Lock } from '../../src/base/lock';
import { makeValueSource } from '../../src/registry/make-source';
import { withSource } from '../../src/registry/source';
import { loadRegistry, updateRegistry } from '../../src/registry/storage';
import { eventually } from '../support/editor/eventually';
import { FORMAT_LINE, REGISTRY, collection, started, user, valueLines } from './support';

const LOCK = `${REGISTRY}.lock`;
const posix = process.platform === 'win32' ? it.skip : it;
const names = async (path) => (await loadRegistry(path)).sources.map(({ name }) => name);
const add = (path, name) => updateRegistry(path, (registry) => withSource(registry, makeValueSource(name, [])));

describe("the registry's lock", () => {
  const children = [];
  afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

  async function holder(path, name, how) {
    const writer = started(['--require', 'tsx/cjs', require.resolve('./writer-process.ts'), path, name, how]);
    children.push(writer.child);
    await eventually(() => assert.match(writer.output.stdout, /holding/));
    return writer;
  }

  it('lands all of eight processes that add to one source while eight more make their own', async () => {
    const eight = [1, 2, 3, 4, 5, 6, 7, 8];
    const { start, file, folder } = user(Object.fromEntries(eight.map((n) => [`${n}.json`, collection(n)])));
    const commands = eight.flatMap((n) => [
      `register ${n}.json --source all --add`,
      `register ${n}.json --source ${n}`,
    ]);
    for (const { status, stderr } of await Promise.all(commands.map((command) => start(command).ended))) {
      assert.deepEqual([status, stderr], [0, '']);
    }
    assert.deepEqual(await names(file(REGISTRY)), [...eight.map(String), 'all']);
    assert.equal((await loadRegistry(file(REGISTRY))).sources[8].entries.count, 8);
    assert.deepEqual(
      fs.readdirSync(folder).filter((name) => !name.endsWith('.json')),
      [REGISTRY],
    );
  });

  it('admits one of many writers in a process at a time', async () => {
    const target = user().file('file');
    let inside = 0;
    const visit = async () => {
      const lock = await Lock.acquire(target, 0);
      assert.equal(++inside, 1);
      await pause(1);
      inside--;
      await lock.release();
    };
    await Promise.all(Array.from({ length: 40 }, visit));
    assert.equal(fs.existsSync(`${target}.lock`), false);
  });

  it('leaves a holder whose lock was broken nothing to commit, and nothing of the next holder to release', async () => {
    const { file, read } = user({ file: 'old' });
    const first = await Lock.acquire(file('file'), 0);
    fs.rmSync(file('file.lock'), { recursive: true });
    const second = await Lock.acquire(file('file'), 0);
    await first.draft.write('first');
    await second.draft.write('second');
    assert.equal(await first.commit(), false);
    await first.release();
    assert.equal(read('file'), 'old');
    assert.equal(await second.commit(), true);
    await second.release();
    assert.equal(read('file'), 'second');
  });

  posix('is taken from a dead holder without waiting for it to fall silent', async function () {
    const { file, folder } = user();
    const { child, ended } = await holder(file(REGISTRY), 'dead', 'stop');
    child.kill('SIGKILL');
    await ended;
    assert.deepEqual(fs.readdirSync(folder), [LOCK]);
    // With the clock stopped, no holder ever falls silent.
    const now = performance.now();
    performance.now = () => now;
    await add(file(REGISTRY), 'next').finally(() => delete performance.now);
    assert.deepEqual(await names(file(REGISTRY)), ['next']);
    assert.deepEqual(fs.readdirSync(folder), [REGISTRY]);
  });

  it('is left to a holder that is too busy to show signs of life', async () => {
    const path = user().file(REGISTRY);
    const { ended } = await holder(path, 'busy', 'busy');
    await add(path, 'next');
    assert.deepEqual(await ended, { status: 0, stdout: 'holding\n', stderr: '' });
    assert.deepEqual(await names(path), ['busy', 'next']);
  });

  posix('is taken from a paused holder, which starts again when it wakes, so that both land', async () => {
    const { file, folder } = user();
    const { child, ended } = await holder(file(REGISTRY), 'paused', 'stop');
    await add(file(REGISTRY), 'next');
    child.kill('SIGCONT');
    assert.deepEqual(await ended, { status: 0, stdout: 'holding\nholding\n', stderr: '' });
    assert.deepEqual(await names(file(REGISTRY)), ['next', 'paused']);
    assert.deepEqual(fs.readdirSync(folder), [REGISTRY]);
  });

  posix('is given up, with its draft, by a command that is told to stop', async () => {
    const { file, folder } = user();
    const { child, ended } = await holder(file(REGISTRY), 'stopped', 'busy');
    child.kill('SIGINT');
    await ended;
    assert.deepEqual([child.signalCode, fs.readdirSync(folder)], ['SIGINT', []]);
  });

  it('starts again if a program that knows no lock changed the file', async () => {
    const { file, write } = user();
    let calls = 0;
    await updateRegistry(file(REGISTRY), (registry) => {
      if (calls++ === 0) write(REGISTRY, `${FORMAT_LINE}\n${valueLines('pulled', 1)}`);
      return withSource(registry, makeValueSource('ours', []));
    });
    assert.deepEqual(await names(file(REGISTRY)), ['ours', 'pulled']);
  });

  it('deletes nothing in its folder but drafts', async () => {
    const { file, read } = user({ [`${LOCK}/notes.txt`]: 'mine' });
    await add(file(REGISTRY), 'a');
    assert.equal(read(`${LOCK}/notes.txt`), 'mine');
  });

  posix('names a file or a link that is in its way', async () => {
    const { file } = user({ 'elsewhere/notes.txt': 'mine' });
    fs.symlinkSync('elsewhere', file(LOCK));
    await assert.rejects(add(file(REGISTRY), 'a'), { message: `${file(LOCK)}: is in the way of the lock; delete it` });
  });

  it('installs no signal handler, and leaves the process as it was', async () => {
    const state = () => [process.emit, process.reallyExit, process.eventNames().map((e) => process.listeners(e))];
    const before = state();
    await updateRegistry(user().file(REGISTRY), (registry) => {
      assert.deepEqual(state(), before);
      return withSource(registry, makeValueSource('a', []));
    });
    assert.deepEqual(state(), before);
  });
});
