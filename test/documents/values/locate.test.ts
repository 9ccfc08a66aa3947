import assert from 'node:assert/strict';
import fc from 'fast-check';
import { findNodeAtOffset, getNodePath, parseTree } from 'jsonc-parser';
import { locate } from '../../../src/documents/values/locate';
import { formatPointer } from '../../../src/json/pointer-text';
import { forAll } from '../../support/property';

/** The pointer and text of the value at the `|`. */
function at(marked, by, languageId = 'json') {
  const text = marked.replace('|', '');
  const found = locate({ text, offset: marked.indexOf('|'), by, languageId });
  return found && [found.path && formatPointer(found.path), text.slice(found.start, found.end)];
}

describe('locating a value', () => {
  it('takes a key or a bracket under the pointer for its value', () => {
    assert.deepEqual(at('{"😀":1,\r\n"|a/b": [2]}', 'pointer'), ['/a~1b', '[2]']);
    assert.deepEqual(at('{"a":[2|]}', 'pointer'), ['/a', '[2]']);
    assert.deepEqual(at('["\ud800","\ud83d|\ude00"]', 'pointer'), ['/1', '"😀"']);
  });

  it('finds nothing under the pointer between values', () => {
    for (const text of ['[1,| 2]', '[1|, 2]', '/* |a */ 1', '[1, /* |a */ 2]', '1| ', '|']) {
      assert.equal(at(text, 'pointer'), undefined, text);
    }
  });

  it('prefers the value that ends at the cursor, and otherwise takes the container', () => {
    assert.deepEqual(at('{"a":12|}', 'cursor'), ['/a', '12']);
    assert.deepEqual(at('[1,| 2]', 'cursor'), ['', '[1, 2]']);
    assert.deepEqual(at('[1,|2]', 'cursor'), ['/1', '2']);
    assert.deepEqual(at('|// note\n[1]', 'cursor'), ['', '[1]']);
    assert.deepEqual(at('[1]\n\n|', 'cursor'), ['', '[1]']);
  });

  it('reads values that follow one another', () => {
    assert.deepEqual(at('\x1e{"a":1}\n\x1e{"a":|2}\n\x1e{"a"', 'pointer'), ['/a', '2']);
  });

  it('refuses half-typed text, with its place', () => {
    assert.throws(() => at('{"a":|1,\n"b"}', 'pointer'), /2:4: expected ":"/);
    assert.throws(() => at('|{"a":1}, "b":2}', 'pointer'), /1:8: expected the end/);
    assert.throws(() => at('[|1,', 'cursor'), /cut short/);
  });

  it('finds a literal in a source file', () => {
    assert.deepEqual(at("const a = {| b: 'c' } as const;", 'cursor', 'typescript'), [undefined, "{ b: 'c' }"]);
    assert.equal(at('const |a = b;', 'cursor', 'javascript'), undefined);
  });

  it("agrees with VS Code's own JSON parser on any text", () => {
    const texts = fc.tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom(0, 2), fc.nat());
    forAll(
      fc.property(texts, ([value, space, place]) => {
        const text = JSON.stringify(value, null, space).replaceAll('\n', '\r\n');
        const offset = place % text.length;
        let node = findNodeAtOffset(parseTree(text), offset);
        if (node.parent?.type === 'property') node = node.parent;
        if (node.type === 'property') node = node.children[1];
        const end = node.offset + node.length;
        const isBetween = node.children && offset > node.offset && offset < end - 1;
        const expected = isBetween ? undefined : { start: node.offset, end, path: getNodePath(node) };
        assert.deepEqual(locate({ text, offset, by: 'pointer', languageId: 'json' }), expected);
      }),
    );
  });
});
