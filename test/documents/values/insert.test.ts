import assert from 'node:assert/strict';
import fc from 'fast-check';
import { planInsertions } from '../../../src/documents/values/insert';
import { forAll } from '../../support/property';

function insert(text, offsets, hashes = ['H'], hasLines = false) {
  const insertions = planInsertions({ text, hasLines, cursors: offsets.map((offset) => ({ offset, hashes })) });
  return insertions?.reduceRight(
    (result, { offset, text: added }) => result.slice(0, offset) + added + result.slice(offset),
    text,
  );
}

/** Inserts at each `|`. */
function atBars(marked, ...rest) {
  const offsets = [...marked.matchAll(/\|/g)].map(({ index }, before) => index - before);
  return insert(marked.replaceAll('|', ''), offsets, ...rest);
}

describe('inserting a hash into JSON', () => {
  it('takes the form that fits the place', () => {
    const cases = {
      '{"etag": "|"}': '{"etag": "H"}',
      '{"etag": |}': '{"etag": "H"}',
      '{"a": {}|}': '{"a": {}, "fingerprint": "H"}',
      '{|"a": 1}': '{"fingerprint": "H", "a": 1}',
      '[1|, tr|ue]': '[1, "H", true, "H"]',
      '[] // |': '[] // H',
      '|': '"H"',
      '{}|': undefined,
      '{"fingerprint": 1|}': undefined,
    };
    for (const [marked, expected] of Object.entries(cases)) assert.equal(atBars(marked), expected, marked);
    assert.equal(atBars('[|]', ['A', 'B']), '[["A","B"]]');
    assert.equal(atBars('{"half\n[1|]\n|', ['H'], true), '{"half\n[1, "H"]\n"H"');
  });

  it('leaves strict JSON, wherever the cursors are and whatever the hash', () => {
    const hashes = fc.constantFrom('12345678', '//8=', '"\\\n');
    forAll(
      fc.property(fc.json(), fc.array(fc.nat(), { minLength: 1, maxLength: 3 }), hashes, (json, places, hash) => {
        const offsets = [...new Set(places.map((place) => place % (json.length + 1)))].sort((a, b) => a - b);
        const result = insert(json, offsets, [hash]);
        if (result !== undefined) assert.doesNotThrow(() => JSON.parse(result), result);
      }),
      1000,
    );
  });
});
