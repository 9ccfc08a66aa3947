import assert from 'node:assert/strict';
import vm from 'node:vm';
import fc from 'fast-check';
import {
  canonicalize,
  canonicalizeText,
  compareSchemes,
  fingerprint,
  fingerprintText,
  identify,
} from '../../src/library/values';
import { SCHEMES } from '../../src/schemes/schemes';
import { forAll } from '../support/property';
import vectors from '../vectors/canonical.json';

const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));

describe('the library, on values', () => {
  it('gives the vectors from text, with or without cleaning that changes nothing', () => {
    for (const { input, canonical, fingerprint: hash, error } of vectors) {
      for (const options of [{}, { omit: ['absent'] }]) {
        if (error) assert.throws(() => fingerprintText(input, options), { name: 'InputError' });
        else assert.deepEqual([canonicalizeText(input, options), fingerprintText(input, options)], [canonical, hash]);
      }
    }
  });

  it('gives a value the fingerprint of its JSON, under any cleaning', () => {
    const cleaning = fc.record({
      sortArrays: fc.boolean(),
      coerce: fc.boolean(),
      trim: fc.boolean(),
      salt: fc.string(),
    });
    const values = fc.tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.date({ noInvalidDate: true }));
    forAll(
      fc.property(values, cleaning, (value, options) =>
        assert.equal(fingerprint(value, options), fingerprintText(JSON.stringify(value), options)),
      ),
    );
  });

  it('honours toJSON, BigInt, boxes, classes, shared parts and other realms', () => {
    const shared = [1];
    const point = new (class {
      x = 1;
    })();
    const value = {
      a: { toJSON: (key) => key },
      b: 2n ** 64n,
      c: Object('s'),
      d: point,
      e: [shared, shared],
      f: undefined,
    };
    assert.equal(canonicalize(value), '{"a":"a","b":18446744073709551616,"c":"s","d":{"x":1},"e":[[1],[1]]}');
    assert.equal(canonicalize(vm.runInNewContext('({ b: {}, a: [NaN, -0] })')), '{"a":[NaN,0],"b":{}}');
  });

  it('refuses by path what JSON would flatten', () => {
    const cycle = {};
    cycle.b = cycle;
    const cases = [
      [new Map(), /\/a\/0 is a Map/],
      [new Set(), /\/a\/0 is a Set/],
      [new Uint8Array(1), /\/a\/0 is a Uint8Array/],
      [new Error('x'), /\/a\/0 is an Error/],
      [new Date(NaN), /\/a\/0 is an invalid Date/],
      [new (class {})(), /\/a\/0 is an instance/],
      [undefined, /\/a\/0 is undefined/],
      [{ f() {} }, /\/a\/0\/f is a function/],
      [Symbol(), /\/a\/0 is a symbol/],
      [cycle, /\/a\/0\/b is a cycle/],
    ];
    for (const [part, message] of cases) {
      for (const options of [{}, { trim: true }]) {
        assert.throws(() => fingerprint({ a: [part] }, options), { name: 'InputError', message });
      }
    }
  });

  it('takes nesting up to the limit and no more', () => {
    assert.equal(canonicalize(nested(1000), { trim: true }).length, 2000);
    assert.throws(() => canonicalize(nested(1001)), /limit of 1,000/);
    for (const { name: scheme } of SCHEMES) {
      assert.throws(() => fingerprint(nested(1e5), { scheme }), { name: 'InputError' });
    }
  });

  it('reads text with a byte-order mark, and refuses a value in place of text', () => {
    assert.equal(canonicalizeText('\ufeff[1]'), '[1]');
    assert.equal(canonicalizeText(new TextEncoder().encode('\ufeff[1]')), '[1]');
    assert.throws(() => fingerprintText({}), /must be a string/);
  });

  it('takes the part at a pointer, of a value or of text', () => {
    const value = { 'a/b': [0, { toJSON: () => ({ c: { y: 1, x: 2 } }) }] };
    assert.equal(canonicalize(value, { at: '/a~1b/1/c', omit: ['/y'] }), '{"x":2}');
    assert.equal(canonicalizeText('{"a": [20.0 ]}', { at: '/a', scheme: 'python' }), '[20.0]');
    assert.equal(canonicalizeText('{"a": [20.0 ]}', { at: '/a', scheme: 'text' }), '[20.0 ]');
    assert.equal(canonicalizeText('{"a":1,"a":2}', { at: '/a', scheme: 'python' }), '2');
    for (const at of ['/toString', '/a~1b/length']) {
      assert.throws(() => fingerprint(value, { at }), /there is nothing at/);
    }
  });

  it('tells onWarning of losses and of names that match nothing', () => {
    function warningsOf(hash, data, options) {
      const warnings = [];
      hash(data, { ...options, onWarning: (warning) => warnings.push(warning) });
      return warnings;
    }
    assert.deepEqual(warningsOf(fingerprint, { id: 1 }, { pick: ['ID'] }), [
      'there is no "ID" to pick; did you mean "id"?',
    ]);
    assert.deepEqual(warningsOf(canonicalizeText, '{}', { scheme: 'python', omit: ['at'] }), [
      'there is no "at" to omit',
    ]);
    assert.match(warningsOf(fingerprint, [2n ** 53n + 1n], { scheme: 'go' })[0], /long integer.*\/0/);
    const decimals = '{"same":[0.10000000000000001,1.50000000000000000,1e-7],"lost":[0.1234567890123456789,1e-999]}';
    assert.deepEqual(warningsOf(fingerprintText, decimals), [
      'a decimal has more digits than a double holds, and is rounded (at /lost/0 and 1 more)',
    ]);
    assert.deepEqual(warningsOf(fingerprintText, decimals, { omit: ['lost'] }), []);
  });

  it('keeps objects apart whose keys are nearly the same', () => {
    const objects = fc.array(fc.dictionary(fc.constantFrom('a', 'b', '"', '10', '9'), fc.constantFrom(1, undefined)));
    forAll(fc.property(objects, (value) => assert.equal(canonicalize(value), canonicalizeText(JSON.stringify(value)))));
  });

  it('identifies a hash from a value, JSON text or other text, with options that give it again', async () => {
    const value = { order: { items: { b: '/', a: 1 } } };
    const hash = fingerprint(value.order.items, { scheme: 'php', algorithm: 'md5' });
    for (const data of [value, JSON.stringify(value), Buffer.from(JSON.stringify(value))]) {
      const [{ options, language }] = (await identify(hash, data, { at: '/order' })).matches;
      assert.deepEqual(
        [options, language],
        [{ scheme: 'php', algorithm: 'md5', encoding: 'hex', at: '/order/items' }, 'PHP'],
      );
      assert.equal(fingerprint(value, options), hash);
    }
    assert.equal((await identify(fingerprint('Ada'), 'Ada')).matches[0].options.scheme, 'canonical');
    await assert.rejects(identify(hash, value, { scheme: 'php' }), /identify has no option "scheme"/);
  });

  it('says why two schemes differ', () => {
    const { differences, offset } = compareSchemes(
      '{"a":[20.0]}',
      'python',
      { scheme: 'json-stringify' },
      { at: '/a' },
    );
    assert.deepEqual([offset, differences], [3, [{ rule: 'Python writes 20.0 where JavaScript writes 20', at: '/0' }]]);
  });
});
