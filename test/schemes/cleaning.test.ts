import assert from 'node:assert/strict';
import fc from 'fast-check';
import { canonicalize, canonicalizeText } from '../../src/library/values';
import { forAll } from '../support/property';

describe('cleaning', () => {
  const cases = [
    ['picks top-level keys', '{"a":1,"b":{"a":2},"c":3}', { pick: ['a', 'c'] }, '{"a":1,"c":3}'],
    ['omits top-level keys only', '{"a":1,"b":{"a":2}}', { omit: ['a'] }, '{"b":{"a":2}}'],
    ['omits a key from each record', '[{"a":1,"b":2},{"a":3},4]', { omit: ['a'] }, '[{"b":2},{},4]'],
    ['picks a key from each record', '[{"a":1,"b":2},{"b":3}]', { pick: ['a'] }, '[{"a":1},{}]'],
    ['picks by pointer', '{"a/b":[1,{"c":2,"d":3}],"e":{"f":4}}', { pick: ['/a~1b/1/c', '/e/x'] }, '{"a/b":[{"c":2}]}'],
    ['omits items by their first places', '[0,1,2,3]', { omit: ['/0', '/2'] }, '[1,3]'],
    ['omits after picking', '{"a":{"b":1,"c":2},"d":3}', { pick: ['a'], omit: ['/a/b'] }, '{"a":{"c":2}}'],
    ['omits an item by its place before picking', '[0,1,2]', { pick: ['/1', '/2'], omit: ['/1'] }, '[2]'],
    [
      'sorts arrays at any depth',
      '[[2,1],10,9,{"b":1,"a":[1,0]}]',
      { sortArrays: true },
      '[10,9,[1,2],{"a":[0,1],"b":1}]',
    ],
    ['coerces', '[true,1,"1",false,null,"",1.50]', { coerce: true }, '["1","1","1","0","","","1.5"]'],
    ['trims values and not keys', '{" a ":" b \\n c "}', { trim: true }, '{" a ":"b c"}'],
    ['salts last', '[2,1]', { salt: ' v2', trim: true, sortArrays: true }, '[" v2",[1,2]]'],
    ['keeps long integers', '{"a":9007199254740993,"b":1}', { omit: ['b'] }, '{"a":9007199254740993}'],
    ['coerces long integers whole', '[9007199254740993]', { coerce: true }, '["9007199254740993"]'],
    [
      'keeps __proto__ a key',
      '{"__proto__":{"a":" x"},"toJSON":1}',
      { trim: true },
      '{"__proto__":{"a":"x"},"toJSON":1}',
    ],
    [
      'picks __proto__ and nothing inherited',
      '{"__proto__":1,"b":2}',
      { pick: ['__proto__', 'constructor'] },
      '{"__proto__":1}',
    ],
    [
      'comes before any scheme',
      '{"b":true,"c":1,"a":2}',
      { scheme: 'json-stringify', omit: ['c'], coerce: true },
      '{"b":"1","a":"2"}',
    ],
  ];
  for (const [title, json, options, text] of cases) {
    it(title, () => assert.equal(canonicalizeText(json, options), text));
  }

  it('still refuses a duplicate key', () => {
    assert.throws(() => canonicalizeText('{"a":1,"a":2}', { trim: true }), /1:8: the key "a" is given twice/);
  });

  it('sees what toJSON gives, and leaves the value alone', () => {
    const value = Object.freeze({ toJSON: () => Object.freeze({ a: new Date(0), b: 1 }) });
    assert.equal(canonicalize(value, { omit: ['b'] }), '{"a":"1970-01-01T00:00:00.000Z"}');
  });

  it('can omit a cycle or a Map, and refuses one that stays', () => {
    const value = { a: 1, map: new Map() };
    value.self = value;
    assert.equal(canonicalize(value, { omit: ['self', 'map'] }), '{"a":1}');
    assert.throws(() => canonicalize(value, { omit: ['map'], trim: true }), /is a cycle/);
    assert.throws(() => canonicalize(value, { omit: ['self'], trim: true }), /at \/map is a Map/);
  });

  it('sorts items that have no canonical text by what the scheme makes of them', () => {
    const options = { scheme: 'param-to-string', sortArrays: true };
    assert.equal(
      canonicalize([new Set([2]), new Set([1])], options),
      'array:set:array:number:1;;set:array:number:2;;;',
    );
  });

  it('changes nothing by omitting what is not there', () =>
    forAll(
      fc.property(fc.json(), (json) => assert.equal(canonicalizeText(json, { omit: ['/é'] }), canonicalizeText(json))),
    ));

  it('gives one text for any order of an array', () =>
    forAll(
      fc.property(fc.array(fc.jsonValue()), fc.constantFrom('canonical', 'json-stringify'), (items, scheme) => {
        const options = { scheme, sortArrays: true };
        assert.equal(canonicalize(items, options), canonicalize(items.toReversed(), options));
      }),
    ));
});
