import assert from 'node:assert/strict';
import { hasher } from 'node-object-hash';
import objectHash from 'object-hash';
import { sha256 } from '../../src/json/digest';
import * as library from '../../src/library/values';
import { ALGORITHMS, digest } from '../../src/schemes/algorithms';
import { ENCODINGS } from '../../src/schemes/encodings';
import { identify } from '../../src/schemes/identify';
import { parseLiteral } from '../../src/schemes/literal/literal';
import { describeRecipe } from '../../src/schemes/recipe';
import { SCHEMES } from '../../src/schemes/schemes';
import { hashJson, jsonSubject } from './subjects';

const JSON_TEXT = '{"type":"Point", "coordinates":[44.9,-123],"b":[true,null," x "]}';
const AsyncFunction = (async () => {}).constructor;

function run(code, text, value = JSON.parse(text)) {
  const load = (name) => (name === 'data-fingerprint' ? library : require(name));
  return new AsyncFunction('require', 'value', 'text', `return ${code}`)(load, value, text);
}

/** The recipes that give the hash, having run the line of each. */
async function recipesFor(hash, text = JSON_TEXT, options = {}) {
  const found = await identify(hash, jsonSubject(text), options);
  for (const { code } of found) assert.equal(await run(code, text), hash, code);
  return found.map(({ recipe }) => recipe);
}

describe('identify', () => {
  for (const { name: scheme } of SCHEMES) {
    it(`names ${scheme} under every algorithm and encoding, with a line that reproduces the hash`, async () => {
      for (const { name: algorithm } of ALGORITHMS) {
        for (const { name: encoding } of ENCODINGS) {
          const { hash, recipe } = hashJson(JSON_TEXT, { scheme, algorithm, encoding });
          const found = (await recipesFor(hash)).map(describeRecipe);
          assert.ok(found.includes(describeRecipe(recipe)), `${describeRecipe(recipe)} is not in ${found}`);
        }
      }
    });
  }

  it('names every scheme that gives the hash', async () => {
    const schemes = (await recipesFor(sha256('{"a":1}'), '{"a":1}')).map(({ scheme }) => scheme);
    assert.deepEqual(schemes, ['canonical', 'stable-stringify', 'json-stringify', 'text']);
  });

  it('finds options, whole or per type', async () => {
    const value = JSON.parse(JSON_TEXT);
    const perType = { sort: { object: true }, coerce: { number: true, null: true }, trim: true };
    const cases = [
      [hasher({ sort: false, coerce: false }).hash(value), { sort: false, coerce: false }],
      [hasher(perType).hash(value), perType],
      [objectHash(value, { unorderedArrays: true }), { unorderedArrays: true }],
      [objectHash.keys(value), { excludeValues: true }],
      [sha256(JSON.stringify(value, null, '\t')), { space: '\t' }],
    ];
    for (const [hash, options] of cases) assert.deepEqual((await recipesFor(hash))[0].schemeOptions, options);
  });

  it('finds simple cleaning, and takes the rest as given', async () => {
    assert.deepEqual((await recipesFor(hashJson(JSON_TEXT, { trim: true }).hash))[0].cleaning, { trim: true });
    const cleaning = { omit: ['b'], salt: "it's\n" };
    assert.deepEqual(
      (await recipesFor(hashJson(JSON_TEXT, cleaning).hash, JSON_TEXT, { cleaning }))[0].cleaning,
      cleaning,
    );
  });

  it('reproduces a long integer from the text', async () => {
    assert.equal((await recipesFor(sha256('[9007199254740993]'), '[ 9007199254740993 ]')).length, 1);
  });

  it('tries text with and without a line end or quotes', async () => {
    const cases = [
      [{ kind: 'text', text: 'John\r\n' }, 'John', 'without its last line end'],
      [{ kind: 'text', text: 'John' }, 'John\n', 'with a line end added'],
      [parseLiteral("'John'"), 'John', 'without its quotes'],
    ];
    for (const [subject, hashed, expected] of cases) {
      const { note, code } = (await identify(sha256(hashed), subject)).at(-1);
      assert.equal(note, expected);
      assert.equal(await run(code, subject.text, subject.value ?? null), sha256(hashed));
    }
  });

  it('reads a hash as people paste it', async () => {
    const [hex, base64] = ['hex', 'base64'].map((encoding) => digest('[1]', 'sha256', encoding));
    const sha3 = digest('[1]', 'sha3-256', 'hex');
    const spellings = [
      ` ${hex.toUpperCase()}\n`,
      `"${hex}"`,
      `0x${hex}`,
      `sha256:${hex}`,
      `SHA-256:${hex}`,
      `sha3-256:${sha3}`,
    ];
    for (const hash of [...spellings, `sha256-${base64}`, base64.replace('=', '')]) {
      assert.equal((await identify(hash, jsonSubject('[1]')))[0]?.recipe.scheme, 'canonical', hash);
    }
    for (const hash of ['', hex.slice(0, 43), 'not a hash']) {
      await assert.rejects(identify(hash, jsonSubject('[1]')), /is not a whole hash/);
    }
  });

  it('finds nothing for the hash of another value, and reports progress to the end', async () => {
    const steps = [];
    assert.deepEqual(await recipesFor(sha256('other'), JSON_TEXT, { onProgress: (...step) => steps.push(step) }), []);
    assert.deepEqual(steps.at(-1), [steps.length, steps.length]);
  });

  it('stops when it is aborted', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(identify(sha256('other'), jsonSubject(JSON_TEXT), options), { name: 'AbortError' });
  });
});
