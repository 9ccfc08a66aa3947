import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import stableStringify from 'fast-json-stable-stringify';
import objectHash from 'object-hash';
import { find } from '../../src/find/find';
import { HashQuery } from '../../src/find/query';
import { sha256 } from '../../src/json/digest';
import { formatPointer } from '../../src/json/pointer-text';
import { registerFile, registerValues } from '../../src/project/register';
import { loadRegistry } from '../../src/registry/storage';
import { algorithmNamed, digest } from '../../src/schemes/algorithms';
import { toRecipe } from '../../src/schemes/recipe';
import { project } from '../support/cli';
import { forAll } from '../support/property';

const VALUE = sha256('{"a":1,"b":[2]}');
const POINT = sha256('{"coordinates":[1.1234568,2],"type":"Point"}');
const feature = (properties, x = 1.123456789) => ({
  type: 'Feature',
  properties,
  geometry: { type: 'Point', coordinates: [x, 2] },
});
const collection = (...features) => ({ type: 'FeatureCollection', features });

async function search(hash, { folder, file }, { options, ...request } = {}) {
  const [found, warnings] = [[], []];
  const name = (path) => relative(folder, path).replaceAll('\\', '/');
  const whole = {
    hash,
    recipe: toRecipe(options),
    paths: [folder],
    registries: [file('.fingerprints.jsonl')],
    ...request,
  };
  for await (const matches of find(whole, { warn: (path, message) => warnings.push(`${name(path)}: ${message}`) })) {
    for (const { path, line, column, pointer, what } of matches) {
      found.push([[name(path), line, column].filter(Boolean).join(':'), pointer, what].filter(Boolean).join(' '));
    }
  }
  return { found, warnings };
}

describe('a hash to find', () => {
  const base64 = Buffer.from(VALUE, 'hex').toString('base64');

  it('is whole or cut short, in hex or base64, as people paste it', () => {
    const spellings = [VALUE, VALUE.slice(0, 9).toUpperCase(), `"sha256:${VALUE}"`, ` ${VALUE.slice(0, 12)}… `, base64];
    for (const text of [...spellings, base64.slice(0, 9), `sha256-${base64}`]) {
      assert.ok(new HashQuery(text).matches(VALUE), text);
      assert.ok(!new HashQuery(text).matches(POINT), text);
    }
  });

  it('counts every character of base64', () => {
    assert.ok(!new HashQuery(base64.slice(0, 8) + (base64[8] === 'z' ? 'y' : 'z')).matches(VALUE));
  });

  it('needs eight characters', () => {
    for (const text of ['', '1234567', 'sha256:1234', 'not a hash', 'zzzzzz==']) {
      assert.throws(() => new HashQuery(text), /expected 8 or more/, text);
    }
  });
});

describe('finding a hash', () => {
  it('places each value in files as people save them', async () => {
    const text = '{"😀":0,\r\n"é/😀": {"b":[2.0],"a":1}}';
    const files = project({
      'bom.json': `\ufeff${text}`,
      'lines.jsonl': '1\r\n\r\n{"x":\r\n[0,{"a":1,"b":[2]}]',
      'mac.jsonl': '1\r{"k":{"a":1,"b":[2]}}\r',
      'misnamed.jsonl': '[\n[{"a":1,"b":[2]}]\n]',
      'packed.json.gz': gzipSync(text),
      'sub/.withrc': '{"k":{"a":1,/* c */"b":[2,]}}',
      'wide.json': Buffer.from(`\ufeff${text}`, 'utf16le'),
    });
    assert.deepEqual(await search(VALUE, files), {
      found: [
        'bom.json:2:9 /é~1😀 value',
        'lines.jsonl:4:4 /1 value',
        'mac.jsonl:2:6 /k value',
        'misnamed.jsonl:2:2 /0/0 value',
        'packed.json.gz:2:9 /é~1😀 value',
        'sub/.withrc:1:6 /k value',
        'wide.json:2:9 /é~1😀 value',
      ],
      warnings: ['lines.jsonl: lines that are not JSON were passed over, the first being line 3'],
    });
  });

  it('finds exactly the values whose stable text has the hash', async () => {
    const nowhere = project();
    const partsOf = (value, path = []) => [
      [formatPointer(path), stableStringify(value)],
      ...(typeof value === 'object' && value ? Object.entries(value) : []).flatMap(([key, part]) =>
        partsOf(part, [...path, key]),
      ),
    ];
    const property = fc.asyncProperty(fc.jsonValue(), fc.nat(), async (value, choice) => {
      const parts = partsOf(value);
      const [, text] = parts[choice % parts.length];
      const texts = [{ path: 'a.json', bytes: Buffer.from(JSON.stringify(value, null, 1)) }];
      const pointers = [];
      const request = { hash: sha256(text), recipe: toRecipe(), paths: [nowhere.folder], registries: [], texts };
      for await (const matches of find(request, { warn: assert.fail })) {
        pointers.push(...matches.filter(({ what }) => what.startsWith('value')).map(({ pointer }) => pointer));
      }
      assert.deepEqual(
        pointers,
        parts.flatMap((part) => (part[1] === text ? [part[0]] : [])),
      );
    });
    await forAll(property);
  });

  it('never gives a value that has no canonical text', async () => {
    const files = project({ 'a.json': '[[1e999], {"a":1,"a":1}, [Infinity]]' });
    assert.deepEqual((await search(sha256('[Infinity]'), files)).found, ['a.json:1:26 /2 value']);
    assert.deepEqual((await search(sha256('{"a":1,"a":1}'), files)).found, []);
  });

  it("goes by the user's recipe, and by the canonical fingerprint too", async () => {
    const files = project({ 'a.json': [{ b: [2], a: 1 }] });
    const options = { scheme: 'object-hash' };
    assert.deepEqual((await search(objectHash({ a: 1, b: [2] }), files, { options })).found, ['a.json:1:2 /0 value']);
    assert.deepEqual((await search(VALUE, files, { options })).found, [
      'a.json:1:2 /0 canonical fingerprint, properties hash',
    ]);
  });

  it("finds features by the default rules and by a source's, and the registry's own hashes", async () => {
    const files = project({
      'a.geojson': collection(feature({ name: 'A', at: 5 })),
      'b.json': { data: collection(feature({ name: 'A' })) },
    });
    const registry = files.file('.fingerprints.jsonl');
    const rules = { precision: 2, omit: ['at'], alsoAt: [] };
    await registerFile(files.file('a.geojson'), { registry, source: 'town' }, { rules, warn: assert.fail });
    await registerValues([[VALUE, POINT]], { registry, source: 'values' });
    const found = async (hash) => (await search(hash, files)).found.map((line) => line.replace(/:\d+ /, ' '));

    assert.deepEqual(await found(POINT), [
      'a.geojson:1 /features/0/geometry geometry hash',
      'b.json:1 /data/features/0/geometry geometry hash',
    ]);
    assert.deepEqual(await found(sha256('{"name":"A"}')), [
      '.fingerprints.jsonl:3 /1 properties hash of an entry in "town"',
      'a.geojson:1 /features/0/properties properties hash by the rules of "town"',
      'b.json:1 /data/features/0/properties value, properties hash',
    ]);
    assert.deepEqual(await found(VALUE), ['.fingerprints.jsonl:5 /0 fingerprint of an entry in "values"']);
    assert.deepEqual(await found((await loadRegistry(registry)).sources[0].digest), [
      '.fingerprints.jsonl:2 /digest digest of "town"',
    ]);
    assert.deepEqual(await found(sha256(files.read('a.geojson'))), [
      '.fingerprints.jsonl:2 /file/sha256 checksum of the file of "town"',
      'a.geojson SHA-256 of the whole file',
    ]);
    files.write('.fingerprints.jsonl', files.read('.fingerprints.jsonl').replace('"format":', '"format": '));
    assert.deepEqual(await found(VALUE), ['.fingerprints.jsonl:5 /0 fingerprint of an entry in "values"']);
  });

  it('finds records, and the features of other formats', async () => {
    const point = { type: 'Point', coordinates: [1.123456789, 2] };
    const files = project({
      'a.csv': 'name,lon,lat\nB,5,5\nA,1.123456789,2\n',
      'a.json': [{ feature: 1 }, { name: 'A', none: null }],
      'a.topojson': { type: 'Topology', arcs: [], objects: { one: point, two: point } },
    });
    assert.deepEqual((await search(sha256('{"name":"A"}'), files)).found, [
      'a.csv:3 properties hash of feature 1 (A)',
      'a.json:1:16 /1 properties hash',
    ]);
    assert.deepEqual((await search(POINT, files)).found.slice(1), [
      'a.topojson geometry hash of feature 0 in the layer "one" (Feature 0)',
      'a.topojson geometry hash of feature 0 in the layer "two" (Feature 0)',
    ]);
  });

  it('gives the same places in a file that is too large to hold, and says what it left out', async () => {
    const others = Array.from({ length: 1200 }, (_, id) => feature({ id, pad: 'x'.repeat(1000) }, 7));
    const wanted = { name: '😀', inner: { a: 1, b: [2] } };
    const files = project({
      'a.geojson': collection(...others, feature(wanted)),
      'b.json': [...others.map(({ geometry }) => ({ at: geometry, pad: 'x'.repeat(1000) })), wanted],
    });
    const [whole, streamed] = [await search(VALUE, files), await search(VALUE, files, { largestWhole: 1000 })];
    assert.equal(whole.found.length, 2);
    assert.deepEqual(streamed.found, whole.found);
    assert.match(streamed.warnings.join(), /^a\.geojson: it is large.*b\.json: it is large/);
  });

  it('goes on past broken files, and leaves out .git, node_modules and links', async () => {
    const value = '{"a":1, "b":[2]}';
    const files = project({
      '.fingerprints.jsonl': 'damaged',
      '.git/a.json': value,
      'a.geojson': JSON.stringify(collection(feature({ b: [2], a: 1 }), feature({}))).slice(0, -20),
      'b.json.gz': gzipSync(value).subarray(0, 20),
      'c.ini': '[section]\n',
      'empty.json': '',
      'node_modules/a.json': value,
      'z.json': value,
    });
    symlinkSync(files.folder, files.file('loop'), 'junction');
    const { found, warnings } = await search(VALUE, files);
    assert.deepEqual(found, [
      'a.geojson:1:72 /features/0/properties value, properties hash',
      'z.json:1:1 value, properties hash',
    ]);
    assert.deepEqual(
      [...new Set(warnings.map((warning) => warning.split(':')[0]))],
      ['.fingerprints.jsonl', 'a.geojson', 'b.json.gz'],
    );
  });

  it("searches an editor's text in place of its file", async () => {
    const files = project({ 'a.json': '[{"a":1,"b":[2]}]' });
    const texts = [{ path: files.file('a.json'), bytes: Buffer.from('{"k":\n{"a":1,"b":[2]}}') }];
    assert.deepEqual((await search(VALUE, files, { texts })).found, ['a.json:2:1 /k value']);
  });

  it('reaches the bottom of the deepest nesting', async () => {
    const files = project({ 'a.json': `${'['.repeat(998)}{"a":1,"b":[2]}${']'.repeat(998)}` });
    assert.deepEqual((await search(VALUE, files)).found, [`a.json:1:999 ${'/0'.repeat(998)} value`]);
  });
});

describe('finding the hash of another program', () => {
  const files = project({
    'a.json': '{"order":{"url":"/é","total":20.0}}',
    'b.jsonl': '1\n[{"url":"/é","total":20.0}]',
  });

  it('takes the algorithm from the length of the hash', async () => {
    const canonical = '{"total":20,"url":"/é"}';
    for (const algorithm of ['md5', 'sha1', 'sha384', 'sha512']) {
      for (const encoding of ['hex', 'base64']) {
        const { found } = await search(digest(canonical, algorithm, encoding), files);
        assert.equal(found[0], `a.json:1:10 /order value, by ${algorithmNamed(algorithm).description}`);
      }
    }
    assert.deepEqual((await search(digest(files.read('a.json'), 'md5', 'hex'), files)).found, [
      'a.json MD5 (broken) of the whole file',
    ]);
  });

  it('tries every scheme when asked, and names the one that fits', async () => {
    const hash = digest('{"total": 20.0, "url": "/\\u00e9"}', 'md5', 'hex');
    const what = 'value, by python {"sort_keys":true}, and MD5 (broken)';
    assert.deepEqual((await search(hash, files)).found, []);
    for (const given of [hash, hash.slice(0, 8)]) {
      assert.deepEqual((await search(given, files, { allSchemes: true })).found, [
        `a.json:1:10 /order ${what}`,
        `b.jsonl:2:2 /0 ${what}`,
      ]);
    }
  });
});
