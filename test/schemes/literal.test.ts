import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sha256 } from '../../src/json/digest';
import { hashSubject } from '../../src/schemes/hash';
import { literalAt, parseLiteral } from '../../src/schemes/literal/literal';
import { DEFAULT_RECIPE, toRecipe } from '../../src/schemes/recipe';
import { readSelection } from '../../src/schemes/selection';
import { forAll } from '../support/property';

describe('literals', () => {
  it('reads what JavaScript would', () => {
    const sources = [
      "{ a: 'x', 'b c': `y\\n`, 1.50: -0, [`k`]: undefined, ['__proto__']: null, }",
      '[0x10, 1_000, -5n, 0xffn, +1, -Infinity, NaN, , true]',
      "[new Date('2020-01-01'), new Date(5), new Map([['a', new Set([1])]]), new Set]",
      '[new Uint8Array([1, 300]), new Float32Array(2), new BigInt64Array([1n])]',
    ];
    for (const source of sources) assert.deepEqual(parseLiteral(source).value, new Function(`return ${source}`)());
  });

  it('reads back any value that is written as a literal', () => {
    const values = fc.anything({ withMap: true, withSet: true, withBigInt: true, stringUnit: 'binary' });
    forAll(
      fc.property(values, (value) => {
        const source = fc.stringify(value);
        assert.deepEqual(parseLiteral(source, 'javascript').value, new Function(`return ${source}`)());
      }),
    );
  });

  it('looks past types, comments, a key and a final mark', () => {
    const sources = [
      '[1] as const;',
      '([1]) satisfies T,',
      '<T>[1]',
      '/* a; */ [1]; // b, c;',
      '[1] // d;',
      'key: [1],',
    ];
    for (const source of sources) assert.deepEqual(parseLiteral(source).value, [1], source);
    assert.equal(parseLiteral("'a; // b'").value, 'a; // b');
  });

  it('refuses anything else, by its place', () => {
    const cases = [
      ['{\n  a: process.exit(1) }', /^2:6: process.exit\(1\) is not a literal/],
      ['{ a }', /^1:3: a is not/],
      ['{ ...b }', /^1:3: /],
      ['{ get a() {} }', /^1:3: /],
      ['[`${1}`]', /^1:2: /],
      ['[1 + 1]', /^1:2: /],
      ["-'1'", /^1:1: /],
      ["new Function('1')", /is not a literal/],
      ['new Date()', /depends on the clock/],
      ['new Map([1])', /cannot be read/],
      ['new Uint8Array(4e9)', /limit of 256 MB/],
      ['{ __proto__: null }', /^1:3: __proto__ sets/],
      ['[1 2]', /^1:4: unexpected token/],
      ['['.repeat(20000), /nesting is deeper/],
    ];
    for (const [source, message] of cases) assert.throws(() => parseLiteral(source), { name: 'InputError', message });
  });

  it('says what JavaScript loses in reading', () => {
    const { losses } = hashSubject(parseLiteral('{ a: 9007199254740993, a: new Date(2020, 1) }'), DEFAULT_RECIPE);
    assert.deepEqual(
      losses.map((line) => /rounded|duplicate|time zone/.exec(line)[0]),
      ['rounded', 'duplicate', 'time zone'],
    );
    assert.deepEqual(parseLiteral("[new Date('2020-01-01T10:00+01:00'), new Date('2020-01-01'), 1e30]").losses, []);
  });

  it('finds the innermost literal at the cursor', () => {
    const cases = [
      ['const é: T = ‸{ a: 1 } as const;', '{ a: 1 }'],
      ['f({ a: 1 }‸);', '{ a: 1 }'],
      ['f({ k‸ey: [1], b: g() });', '[1]'],
      ["f({ 'k‸ey': [1] });", '[1]'],
      ['x = [1, -‸2];', '-2'],
      ["x = [new Date('20‸20')];", "new Date('2020')"],
      ['@sealed export class A { b = [1,‸ 2]; }', '[1, 2]'],
      ['x = { f() { ret‸urn; } };', undefined],
      ['let a‸b = 1;', undefined],
    ];
    for (const [marked, expected] of cases) {
      const source = marked.replace('‸', '');
      const found = literalAt(source, marked.indexOf('‸'), 'typescript');
      assert.equal(found && source.slice(found.start, found.end), expected, marked);
    }
    assert.deepEqual(literalAt('<a b={[1]} />', 6, 'typescriptreact').subject.value, [1]);
    assert.throws(() => literalAt('\nx = [y];', 5, 'javascript'), /2:6: y is not a literal/);
  });
});

describe('selections', () => {
  const read = (text, language) => {
    const subject = readSelection(text, language);
    return [subject.kind, hashSubject(subject, DEFAULT_RECIPE).text];
  };

  it('reads JSON, a member, and a value with a comma after it', () => {
    for (const text of [' {"b":1,"a":2}\n', '"key": {"b":1,"a":2}', '"key" : {"b":1,"a":2}, // c']) {
      assert.deepEqual(read(text, 'plaintext'), ['json', '{"a":2,"b":1}']);
    }
  });

  it('reads a literal in JavaScript and TypeScript only', () => {
    assert.deepEqual(read("{ a: 'b' };", 'javascript'), ['literal', '{"a":"b"}']);
    assert.deepEqual(read("{ a: 'b' };", 'json'), ['text', "{ a: 'b' };"]);
  });

  it('hashes anything else as text, and says why if it looks like a value', () => {
    for (const text of ['John Smith', '', '1, 2', '"a": 1, "b": 2', '"a":']) {
      for (const language of ['json', 'javascript']) assert.deepEqual(read(text, language), ['text', text]);
    }
    assert.equal(readSelection('John Smith', 'typescript').reason, undefined);
    assert.match(readSelection('{ a: f() }', 'typescript').reason, /^f\(\) is not a literal/);
    assert.match(readSelection('{"a" 1}', 'json').reason, /^expected ":"/);
    assert.deepEqual(readSelection('{"a" 1}', 'json').place, { line: 1, column: 6 });
  });

  it('gives the text scheme the whole selection', () => {
    assert.equal(hashSubject(readSelection(' "a": 1,', 'json'), toRecipe({ scheme: 'text' })).hash, sha256(' "a": 1,'));
  });
});
