import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import objectHash from 'object-hash';
import { postText, readPosted } from '../../../src/documents/values/posted-text';
import { ValueThreads } from '../../../src/documents/values/value-threads';
import { sha256 } from '../../../src/json/digest';
import { DEFAULT_RECIPE, toRecipe } from '../../../src/schemes/recipe';

describe('work on values in threads', () => {
  const threads = new ValueThreads(resolve(__dirname, '../../../dist/values-worker.js'));
  const json = async (text) => ({ text: await postText(text), languageId: 'json' });
  const records = (count) => Array.from({ length: count }, (_, id) => ({ id, name: `é😀${id}` }));
  after(() => threads.dispose());

  it('copies a long text without losing a unit', async () => {
    const text = `\ufeff${'a😀\ud800\r\n'.repeat(100_000)}`;
    assert.ok(readPosted(await postText(text)) === text);
  });

  it('locates and hashes in a long text', async () => {
    const text = JSON.stringify(records(20_000));
    const excerpt = await json(text);
    const start = text.indexOf('"é😀19999"');
    const located = await threads.locate({ ...excerpt, offset: start, by: 'pointer' });
    assert.deepEqual(located, { start, end: start + 10, path: [19_999, 'name'] });
    assert.equal((await threads.hash({ excerpt, recipe: DEFAULT_RECIPE })).hash, sha256(text));
  });

  it("gives the registry's fingerprint beside the hash of another recipe", async () => {
    const text = JSON.stringify(records(100));
    const hashed = await threads.hash({ excerpt: await json(text), recipe: toRecipe({ scheme: 'object-hash' }) });
    assert.deepEqual([hashed.hash, hashed.fingerprint], [objectHash(records(100)), sha256(text)]);
  });

  it('lets other work run during an endless row of quick tasks', async () => {
    const request = { excerpt: await json('[1]'), recipe: DEFAULT_RECIPE };
    let hasRun = false;
    setImmediate(() => (hasRun = true));
    let tasks = 0;
    while (!hasRun && tasks++ < 1_000_000) await threads.hash(request);
    assert.ok(hasRun);
  });

  it('passes on bad input with its place', async () => {
    const excerpt = await json(`{"a":1,${' '.repeat(100_000)}\n"a":2}`);
    const expected = { name: 'InputError', message: '2:1: the key "a" is given twice' };
    await assert.rejects(threads.hash({ excerpt, recipe: DEFAULT_RECIPE }), expected);
  });

  it('stops a library in the middle of its work, and goes on with the next task', async () => {
    const slow = { excerpt: await json(JSON.stringify(records(300_000))), recipe: toRecipe({ scheme: 'object-hash' }) };
    await assert.rejects(threads.hash(slow, { signal: AbortSignal.timeout(300) }), { name: 'TimeoutError' });
    const next = { excerpt: await json('{"b":1,"a":2}'), recipe: DEFAULT_RECIPE };
    assert.equal((await threads.run('excerptText', next)).text, '{"a":2,"b":1}');
  });

  it("identifies a hash with the user's cleaning or without it", async () => {
    const request = { excerpt: await json('{"a":1,"at":2}'), cleaning: { omit: ['at'] } };
    const cleaningFor = async (text) =>
      (await threads.run('identifyExcerpt', { ...request, hash: sha256(text) })).matches[0].recipe.cleaning;
    assert.deepEqual(await cleaningFor('{"a":1}'), { omit: ['at'] });
    assert.deepEqual(await cleaningFor('{"a":1,"at":2}'), {});
  });
});
