import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import stableStringify from 'fast-json-stable-stringify';
import { canonicalBytes } from '../../src/json/canonical';
import { sha256 } from '../../src/json/digest';
import { parse } from '../../src/json/parse';
import { conformanceFolder } from '../support/conformance';
import { forAll } from '../support/property';
import vectors from '../vectors/canonical.json';

const canonical = (text) => canonicalBytes(parse(text)).toString();

describe('canonical text', () => {
  for (const vector of vectors) {
    it(`follows the vector: ${vector.name}`, () => {
      if (vector.error) return assert.throws(() => canonical(vector.input), /^InputError: 1:\d+: /);
      assert.equal(canonical(vector.input), vector.canonical);
      assert.equal(sha256(canonical(vector.input)), vector.fingerprint);
    });
  }

  it('gives the outputs published with RFC 8785', function () {
    const folder = conformanceFolder(this, 'rfc8785');
    const names = fs.readdirSync(path.join(folder, 'input'));
    assert.ok(names.length > 0);
    for (const name of names) {
      const expected = fs.readFileSync(path.join(folder, 'output', name), 'utf8');
      assert.equal(canonical(fs.readFileSync(path.join(folder, 'input', name))), expected, name);
    }
  });

  it('equals fast-json-stable-stringify on ordinary JSON', () =>
    forAll(
      fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(4), (value, indent) => {
        assert.equal(canonical(JSON.stringify(value, null, indent)), stableStringify(value));
      }),
    ));

  it('sorts keys that share a start, in objects small and large', () =>
    forAll(
      fc.property(fc.uniqueArray(fc.stringMatching(/^[ !aé]{0,4}$/), { size: 'medium' }), (keys) => {
        const value = Object.fromEntries(keys.map((key, i) => [key, i]));
        assert.equal(canonical(JSON.stringify(value)), stableStringify(value));
      }),
    ));

  it('prints any decimal as JavaScript does, however near it is to the shortest spelling', () => {
    const coordinate = fc
      .tuple(fc.integer(), fc.integer({ min: 1 }), fc.nat(9))
      .map(([a, b, e]) => (a / b) * 10 ** (e - 4));
    const double = fc.oneof(
      coordinate,
      fc.integer({ min: -20, max: 30 }).map((power) => 2 ** power),
    );
    return forAll(
      fc.property(double, fc.integer({ min: 13, max: 19 }), fc.nat(9), (value, digits, lastDigit) => {
        const long = value.toPrecision(digits);
        for (const text of [String(value), long, long.slice(0, -1) + lastDigit]) {
          if (text.includes('.')) assert.equal(canonical(text), String(Number(text)), text);
        }
      }),
      20000,
    );
  });

  it('names a duplicate key and its place, however many keys there are', () => {
    assert.throws(() => canonical('{"a":1,\n "é😀":{"b":1,"b":2}}'), { message: '2:15: the key "b" is given twice' });
    const keys = Array.from({ length: 500 }, (_, i) => `"k${i}":0`);
    assert.throws(() => canonical(`{${keys},"k7":1}`), /the key "k7" is given twice/);
  });

  it('keeps a lone surrogate in the text apart from the replacement character', () => {
    assert.equal(canonical('"\ud800"'), '"\\ud800"');
  });
});
