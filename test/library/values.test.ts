import assert from 'node:assert/strict';
import vm from 'node:vm';
import fc from 'fast-check';
import { canonicalize, canonicalizeText, fingerprint, fingerprintText } from '../../src/library/values';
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
});
