import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse, toText, toValue } from '../../src/json/parse';
import { resolvePointer, valueAt } from '../../src/json/pointer';
import { formatPointer } from '../../src/json/pointer-text';
import { forAll } from '../support/property';

const refuses = (text, message) => assert.throws(() => parse(text), { name: 'InputError', message });

describe('parsing one value', () => {
  it('reads what JSON.parse reads', () =>
    forAll(
      fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
        assert.deepEqual(JSON.parse(toText(toValue(parse(text)))), JSON.parse(text));
      }),
    ));

  it('keeps long integers and keys that JavaScript treats specially', () => {
    const text = '{"__proto__":{"id":9007199254740993},"n":[NaN,-Infinity]}';
    assert.equal(toText(toValue(parse(text))), text);
  });

  it('names the cause and place of bad syntax', () => {
    refuses('{"a" 1}', '1:6: expected ":" but found "1"');
    refuses('{\r\n"😀": [1 2]}', '2:10: expected "," or "]" but found "2"');
    refuses("{'a':1}", `1:2: expected a key in double quotes but found "'"`);
    refuses('[1,,]', '1:4: expected a value but found ","');
    refuses('{"a":}', '1:6: expected a value but found "}"');
    refuses('[01]', '1:2: a number cannot start with 0');
    refuses('[1.]', '1:4: expected a digit but found "]"');
    refuses('"a\nb"', '1:3: the string is not closed on its line');
    refuses('"\\x"', '1:2: JSON has no such escape');
    refuses('1 2', '1:3: expected the end of the text but found "2"');
    refuses(Buffer.from([0x22, 0xc3, 0xa9, 0xe9, 0x22]), /^1:3: the byte 0xE9 is not UTF-8/);
  });

  it('recognises an empty file, one cut short and a web page', () => {
    refuses(' \n', /no JSON/);
    refuses('{"a":[1,', /^1:9: .*cut short/);
    refuses('<!DOCTYPE html>', /HTML/);
  });

  it('allows 1,000 levels of nesting and no more', () => {
    assert.equal(parse('['.repeat(1000) + ']'.repeat(1000)).end(0), 2000);
    refuses('['.repeat(1001) + ']'.repeat(1001), /^1:1001: .*limit of 1,000/);
  });
});

describe('JSON Pointers', () => {
  const text = '{"a/b":[10,{"~":true}],"":0}';
  const tape = parse(text);

  it('lead to a value, or say that there is none', () => {
    assert.equal(tape.text(resolvePointer(tape, '/a~1b/1/~0')), 'true');
    assert.equal(tape.text(resolvePointer(tape, '/')), '0');
    assert.throws(() => resolvePointer(tape, '/a~1b/2'), /nothing at \/a~1b\/2/);
    assert.throws(() => resolvePointer(tape, 'a'), /not a JSON Pointer/);
  });

  it('name the value at an offset, or that of the key there', () => {
    const pointerAt = (part) => formatPointer(valueAt(tape, text.indexOf(part)).path);
    assert.deepEqual(['10', '"~"', '[', '{'].map(pointerAt), ['/a~1b/0', '/a~1b/1/~0', '/a~1b', '']);
  });
});
