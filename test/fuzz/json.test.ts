import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { canonicalBytes } from '../../src/json/canonical';
import { toText, toValue, tryParse } from '../../src/json/parse';
import { forAll } from '../support/property';
import { canonicalOf, treeOf, unlessThrown } from './oracle';
import { edited, edits, jsonText } from './texts';

const withoutMinusZero = (_, value) => (value === 0 ? 0 : value);

describe('the JSON reader, fuzzed', () => {
  it('accepts what jsonc-parser accepts and no more, with the same canonical text', () =>
    forAll(
      fc.property(jsonText, edits, (original, changes) => {
        const bytes = edited(original, changes);
        const text = bytes.toString();
        const tree = treeOf(text);
        const { tape, problem } = tryParse(bytes);
        if (problem) {
          assert.ok(!tree || !isUtf8(bytes), problem.reason);
          assert.ok(problem.offset >= 0 && problem.offset <= bytes.length);
          return;
        }
        assert.ok(tree, 'Only we accept it.');
        const expected = canonicalOf(tree, text);
        if (expected === undefined) assert.throws(() => canonicalBytes(tape), { name: 'InputError' });
        else assert.deepEqual(canonicalBytes(tape), Buffer.from(expected));
      }),
      3000,
    ));

  it('gives the value that JSON.parse gives', () =>
    forAll(
      fc.property(fc.oneof(jsonText, fc.json({ stringUnit: 'binary' })), edits, (original, changes) => {
        const text = edited(original, changes).toString();
        const expected = unlessThrown(() => JSON.parse(text, withoutMinusZero));
        if (expected === undefined) return;
        const { tape, problem } = tryParse(text);
        assert.equal(problem, undefined);
        if (tape.flaws.length > 0) return;
        assert.deepEqual(JSON.parse(toText(toValue(tape)), withoutMinusZero), expected);
        assert.deepEqual(JSON.parse(canonicalBytes(tape).toString()), expected);
      }),
      3000,
    ));
});
