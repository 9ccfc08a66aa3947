import assert from 'node:assert/strict';
import fc from 'fast-check';
import { atOnce } from '../../../src/base/pacing';
import { locate } from '../../../src/documents/values/locate';
import { LONGEST_UNASKED, valueNear } from '../../../src/documents/values/nearby';
import { forAll } from '../../support/property';

describe('the value near an offset', () => {
  it('is the one that reading the whole text finds', () => {
    forAll(
      fc.property(fc.json({ stringUnit: fc.constantFrom(...'a "\\:[é😀') }), fc.nat(), (text, place) => {
        const offset = place % text.length;
        const near = atOnce(valueNear(text, 0, offset));
        const { start, end } = locate({ text, languageId: 'json', offset, by: 'pointer' }) ?? {};
        if (typeof near === 'object') assert.deepEqual(near, { start, end });
        else assert.match(text[offset], near === 'huge' ? /[\]}]/ : /[,:]/);
      }),
      1000,
    );
  });

  it('is not read to its end if it is huge', () => {
    const json = `{"features":[${'"😀",'.repeat(LONGEST_UNASKED)}"last"]}`;
    let read = 0;
    const text = { length: json.length, slice: (start, end) => ((read += end - start), json.slice(start, end)) };
    assert.equal(atOnce(valueNear(text, 0, 3)), 'huge');
    assert.ok(read < json.length / 4, `read ${read}`);
    assert.deepEqual(atOnce(valueNear(text, 0, json.length - 5)), { start: json.length - 8, end: json.length - 2 });
  });
});
