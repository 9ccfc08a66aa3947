import assert from 'node:assert/strict';
import fc from 'fast-check';
import { toHex } from '../../src/json/digest';
import { parse } from '../../src/json/parse';
import { featureOn } from '../../src/signature/feature';
import { PropertiesHasher } from '../../src/signature/properties';
import { completeRules } from '../../src/signature/rules';
import { forAll } from '../support/property';
import vectors from '../vectors/properties.json';

function read(properties, rules = {}, options = {}) {
  const json = typeof properties === 'string' ? properties : JSON.stringify(properties);
  const feature = featureOn(parse(`{"type":"Feature","id":7,"properties":${json}}`));
  const hasher = new PropertiesHasher(completeRules(rules), options);
  return {
    text: hasher.text(feature),
    hash: toHex(hasher.hash(feature)),
    id: hasher.id(feature),
    ...hasher.forgiven(feature),
  };
}

const against = (fields, properties, ignored = []) => read(properties, {}, { schema: { fields, ignored, types: {} } });

describe('the properties hash', () => {
  for (const { name, rules, properties, canonical, hash } of vectors) {
    it(`follows the vector: ${name}`, () =>
      assert.deepEqual(read(properties, rules), { text: canonical, hash, id: null }));
  }

  const anyProperties = fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { minKeys: 1 });

  it('never changes with the order of keys', () =>
    forAll(
      fc.property(anyProperties, (properties) => {
        const members = Object.entries(properties).map(
          ([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`,
        );
        assert.equal(read(`{${members.reverse()}}`).hash, read(properties).hash);
      }),
    ));

  it('always changes with a value', () => {
    const values = fc.uniqueArray(fc.oneof(fc.string({ minLength: 1 }), fc.integer(), fc.boolean()), { minLength: 2 });
    return forAll(
      fc.property(anyProperties, fc.string(), values, (others, key, [before, after]) => {
        assert.notEqual(read({ ...others, [key]: before }).hash, read({ ...others, [key]: after }).hash);
      }),
    );
  });

  it('gives each feature of a file the hash that it has alone', () =>
    forAll(
      fc.property(fc.array(fc.dictionary(fc.stringMatching(/^[ab]{0,2}$/), fc.nat(2))), (all) => {
        const hasher = new PropertiesHasher(completeRules());
        for (const record of all) {
          assert.equal(toHex(hasher.hash(featureOn(parse(JSON.stringify(record))))), read(record).hash);
        }
      }),
    ));

  it('applies its steps at any depth', () => {
    const { text } = read({ a: [{ 'e\u0301': ' 2020/01/02 03:04-00:00 ', b: 'e\u0301' }] }, { trim: true });
    assert.equal(text, '{"a":[{"b":"é","é":"2020-01-02T03:04:00Z"}]}');
  });

  it('keeps long integers, drops NaN, and takes [] for no properties', () => {
    assert.equal(read('{"a":9007199254740993,"b":NaN,"c":[NaN]}').text, '{"a":9007199254740993,"c":[NaN]}');
    assert.equal(read('[]').text, '{}');
    assert.throws(() => read('[1]'), /must be an object/);
  });

  it('refuses two keys that are one in NFC', () => {
    assert.throws(() => read({ é: 1, 'e\u0301': 2 }), /given twice/);
  });

  it('gives the id as text, from the id member only for the field "id"', () => {
    assert.equal(read('{"ref":12.0}', { idField: 'ref', omit: ['ref'] }).id, '12');
    assert.equal(read({ ref: '' }, { idField: 'ref' }).id, null);
    assert.equal(read({ id: 'own' }, { idField: 'id' }).id, 'own');
    assert.equal(read({}, { idField: 'id' }).id, '7');
  });

  describe('against a source', () => {
    it('undoes recasing and cutting to ten characters', () => {
      const { text, renamed } = against(['Name', 'opening_hours'], { name: 'a', OPENING_HO: 'b' });
      assert.equal(text, '{"Name":"a","opening_hours":"b"}');
      assert.deepEqual(renamed, [
        ['name', 'Name'],
        ['OPENING_HO', 'opening_hours'],
      ]);
    });

    it('does not where two source names fit, the name has a value, or two fields claim it', () => {
      assert.deepEqual(against(['population_2010', 'population_2020'], { population: 1 }).extra, ['population']);
      assert.equal(against(['name'], { name: 'a', NAME: 'b' }).text, '{"name":"a"}');
      assert.equal(against(['name'], { Name: 'a', NAME: 'b' }).text, '{}');
      assert.equal(against(['name'], { name: null, Name: '', NAME: 'b' }).text, '{"name":"b"}');
    });

    it('knows its ignored fields, which are neither hashed nor extra', () => {
      const { text, extra } = against(['a'], { a: 1, UPDATED: 2, other: 3, empty: null }, ['updated']);
      assert.deepEqual([text, extra], ['{"a":1}', ['other']]);
    });

    it("reads untyped cells as each field's type, and leaves what is not of it as text", () => {
      const cellTypes = { n: 'number', code: 'number', note: 'number', b: 'boolean', j: 'json', any: 'any' };
      const cells = { n: '1.50', code: '007', note: '1 // x', b: 'TRUE', j: '{"b":1,"a":2}', any: '12', t: '12' };
      const expected = '{"any":12,"b":true,"code":"007","j":{"a":2,"b":1},"n":1.5,"note":"1 // x","t":"12"}';
      assert.equal(read(cells, {}, { cellTypes }).text, expected);
    });

    it('leaves a cell with a comment as text, and tells a comment from slashes in a string', () => {
      const textOf = (j) => read({ j }, {}, { cellTypes: { j: 'json' } }).text;
      for (const j of ['["a"] // withdrawn', '["a" /* " */]']) assert.equal(textOf(j), JSON.stringify({ j }));
      assert.equal(textOf('["\\"//a"]'), '{"j":["\\"//a"]}');
    });
  });
});
