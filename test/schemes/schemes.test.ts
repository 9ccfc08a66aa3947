import assert from 'node:assert/strict';
import fc from 'fast-check';
import stableStringify from 'fast-json-stable-stringify';
import { hasher } from 'node-object-hash';
import objectHash from 'object-hash';
import * as objectSha from 'object-sha';
import { sha256 } from '../../src/json/digest';
import { canonicalize, fingerprint, fingerprintText } from '../../src/library/values';
import { forAll } from '../support/property';

const anything = fc.anything({ withMap: true, withSet: true, withDate: true, withTypedArray: true, withBigInt: true });
const json = fc.json({ stringUnit: 'binary' });
const switches = (...names) => fc.record(Object.fromEntries(names.map((n) => [n, fc.boolean()])), { requiredKeys: [] });

/** Both give the same hash, or both refuse. */
function assertAgree(ours, theirs) {
  let expected;
  try {
    expected = theirs();
  } catch {
    return assert.throws(ours, { name: 'InputError' });
  }
  assert.equal(ours(), expected);
}

describe('schemes', () => {
  it('gives the known value of node-object-hash', () => {
    const value = { b: { b: 1, d: 'x' }, c: 2, a: [3, 5, 1] };
    const options = { scheme: 'node-object-hash' };
    assert.equal(canonicalize(value, options), '{a:[1,3,5],b:{b:1,d:x},c:2}');
    assert.equal(fingerprint(value, options), '4c18ce0dcb1696b329c8568d94a9830da810437d8c9e6cecf5d969780335a26b');
  });

  it('gives the known value of object-sha', () => {
    const value = { src: 'A', dst: 'B', msg: { hello: 'goodbye!', arr: [2, 9, { b: 5, a: 7 }] } };
    assert.equal(
      fingerprint(value, { scheme: 'object-sha' }),
      '6269af73d25f886a50879942cdf5c40500371c6f4d510cec0a67b2992b0a9549',
    );
  });

  it('gives the known value of lat-lng, for a Point or its feature', () => {
    const geometry = { type: 'Point', coordinates: [-123.02664, 44.94365] };
    for (const value of [geometry, { type: 'Feature', geometry }]) {
      assert.equal(
        fingerprint(value, { scheme: 'lat-lng' }),
        'bf370cd7725d9f6459e258821fe9b94ed88f66d76e473275d011c7de40b14697',
      );
    }
    for (const value of [
      null,
      [1, 2],
      { type: 'Point', coordinates: [1, null] },
      { type: 'LineString', coordinates: [1, 2] },
    ]) {
      assert.throws(() => fingerprint(value, { scheme: 'lat-lng' }), /needs a GeoJSON Point/);
    }
  });

  it('gives the known value of text', () => {
    const expected = 'ef61a579c907bbed674c0dbcbcf7f7af8f851538eef7b8e58c5bee0b8cfdac4a';
    assert.equal(fingerprint('John Smith', { scheme: 'text' }), expected);
    assert.equal(fingerprintText(Buffer.from('John Smith'), { scheme: 'text' }), expected);
    assert.throws(() => fingerprint({}, { scheme: 'text' }), /needs a string/);
  });

  it('writes every type as param-to-string does', () => {
    class Town {
      b = 1;
      a = 2;
    }
    const double = new Function('return function double(x) { return x; }')();
    const cases = [
      [[11, 21, 'hello there'], 'array:number:11;number:21;string:hello%20there;;'],
      [[null, undefined, true, 5n, 1e21], 'array:null;undefined;boolean:true;bigint:5;number:1e%2B21;;'],
      [{ 'b c': 1, a: {} }, 'object:a:object:;b c:number:1;;'],
      [new Date(86400000), 'date:86400000;'],
      [Symbol('a b'), 'symbol:Symbol(a%20b);'],
      [/a/g, 'regexp:%2Fa%2Fg;'],
      [double, 'function:double:function%20double(x)%20%7B%20return%20x%3B%20%7D;'],
      [new Set([2, 1]), 'set:array:number:2;number:1;;'],
      [new Uint8Array([7]), 'uint8array:array:number:7;;'],
      [new Map(Object.entries({ b: 1, a: 2 })), 'map:object:a:number:2;b:number:1;;'],
      [new Town(), 'town:object:a:number:2;b:number:1;;'],
    ];
    for (const [value, text] of cases) assert.equal(canonicalize(value, { scheme: 'param-to-string' }), text);
    assert.throws(() => canonicalize({ a: '\ud800' }, { scheme: 'param-to-string' }), /at \/a holds half/);
  });

  it('agrees with fast-json-stable-stringify and JSON.stringify on any value', () =>
    forAll(
      fc.property(anything, (value) => {
        assertAgree(
          () => fingerprint(value, { scheme: 'stable-stringify' }),
          () => sha256(stableStringify(value)),
        );
        assertAgree(
          () => fingerprint(value, { scheme: 'json-stringify' }),
          () => sha256(JSON.stringify(value)),
        );
      }),
    ));

  it('agrees with node-object-hash on any value, under any options', () => {
    const wholeOr = (...types) => fc.oneof(fc.boolean(), switches(...types));
    const options = fc.record(
      {
        sort: wholeOr('array', 'typedArray', 'object', 'set', 'map'),
        coerce: wholeOr('boolean', 'number', 'bigint', 'string', 'undefined', 'null', 'date', 'set'),
        trim: wholeOr('string', 'function'),
        alg: fc.constantFrom('md5', 'sha512'),
        enc: fc.constantFrom('base64', 'base64url', 'binary'),
      },
      { requiredKeys: [] },
    );
    forAll(
      fc.property(anything, options, (value, schemeOptions) =>
        assertAgree(
          () => fingerprint(value, { scheme: 'node-object-hash', schemeOptions }),
          () => hasher(schemeOptions).hash(value),
        ),
      ),
    );
  });

  it('agrees with object-hash on any value, under any options', () => {
    const options = switches('respectType', 'unorderedArrays', 'unorderedSets', 'unorderedObjects', 'excludeValues');
    const buffer = fc.uint8Array().map((bytes) => Buffer.from(bytes));
    forAll(
      fc.property(fc.oneof(anything, fc.tuple(buffer, anything)), options, (value, schemeOptions) =>
        assertAgree(
          () => fingerprint(value, { scheme: 'object-hash', schemeOptions }),
          () => objectHash(value, schemeOptions),
        ),
      ),
    );
  });

  it('reads JSON text as a backend would, through JSON.parse', () => {
    const awkward = fc.constantFrom('[9007199254740993,-0,1e999]', '{"b":1,"2":0,"b":{"__proto__":[1]}}', '"\\ud800"');
    return forAll(
      fc.asyncProperty(fc.oneof(json, awkward), async (text) => {
        const value = JSON.parse(text);
        assert.equal(fingerprintText(text, { scheme: 'stable-stringify' }), sha256(stableStringify(value)));
        assert.equal(fingerprintText(text, { scheme: 'json-stringify' }), sha256(JSON.stringify(value)));
        assert.equal(fingerprintText(text, { scheme: 'node-object-hash' }), hasher().hash(value));
        assert.equal(fingerprintText(text, { scheme: 'object-hash' }), objectHash(value));
        assert.equal(fingerprintText(text, { scheme: 'object-sha' }), await objectSha.digest(value));
      }),
    );
  });

  it('lets node-object-hash use toHashableString, symbols and functions, with or without cleaning', () => {
    class Secret {
      #id = 7;
      toHashableString() {
        return `secret ${this.#id}`;
      }
    }
    const value = { a: new Secret(), b: Symbol('b'), c: Math.max };
    assert.equal(fingerprint(value, { scheme: 'node-object-hash' }), hasher().hash(value));
    assert.equal(
      fingerprint({ ...value, d: 1 }, { scheme: 'node-object-hash', omit: ['d'], trim: true }),
      hasher().hash(value),
    );
  });
});
