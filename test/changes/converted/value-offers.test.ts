import assert from 'node:assert/strict';
import { diff } from '../../../src';
import { feature, point } from '../../support/geojson';

const rows = (propertiesOf) =>
  Array.from({ length: 12 }, (_, n) => feature({ name: `Well ${n}`, ...propertiesOf(n) }, point(n, 45)));
const acres = (n) => (n + 1) * Math.SQRT2;
const cut = (n) => Number(acres(n).toFixed(2));

async function compared(old, now, options = {}) {
  const result = { changed: [], said: '' };
  const hear = (text) => (result.said += `${text}\n`);
  for await (const change of diff(old, now, { converted: true, onConversion: hear, onWarning: hear, ...options })) {
    if (change.status === 'changed') result.changed.push(change);
  }
  return result;
}

describe('a column that was rounded to few decimals', () => {
  const source = rows((n) => ({ acres: acres(n) }));

  it("is offered by the file's name for it, with a number that passes all but the edit", async () => {
    const copy = rows((n) => ({ area: n === 5 ? 8.5 : cut(n) }));
    const { changed, said } = await compared(source, copy);
    assert.equal(changed.length, 12);
    assert.match(said, /"area" was rounded to 2 decimals: .* 2 would do/);
    const allowed = await compared(source, copy, { valueDecimals: 2 });
    assert.deepEqual(
      allowed.changed.map(({ old }) => old.index),
      [5],
    );
    assert.doesNotMatch(allowed.said, /would do/);
  });

  it('is not offered where some values kept their decimals', async () => {
    const { changed, said } = await compared(
      source,
      rows((n) => ({ acres: n % 4 ? cut(n) : acres(n) })),
    );
    assert.equal(changed.length, 9);
    assert.doesNotMatch(said, /would do/);
  });
});

describe('what is said of values that were lost', () => {
  for (const [old, now, remark] of [
    [(n) => 201_000_000_001 + n, () => '2.01E+11', 'lost digits to scientific notation'],
    [(n) => `Zürich ${n}`, (n) => `Z?rich ${n}`, 'had accents that became \\?'],
  ]) {
    it(`is that a field ${remark.replace('\\', '')}, by the file's name for it`, async () => {
      const { said } = await compared(
        rows((n) => ({ key: old(n) })),
        rows((n) => ({ code: now(n) })),
      );
      assert.match(said, new RegExp(`"code" ${remark}, in 12 of 12`));
    });
  }

  it('is not that they became 0, where some became blanks', async () => {
    const { changed, said } = await compared(
      rows((n) => ({ note: n ? null : 'rear' })),
      rows((n) => ({ note: n % 2 ? ' ' : n ? null : 'rear' })),
    );
    assert.equal(changed.length, 6);
    assert.doesNotMatch(said, /became 0/);
  });

  it("tells where only a list's order differs, or accents became question marks", async () => {
    const values = [
      [['a', 'b'], ['b', 'a'], 'list-order'],
      [['a', 'a', 'b'], ['a', 'b', 'b'], undefined],
      ['Łódź', '?ód?', 'lost-accents'],
      ['Zürich', 'Z??rich', 'lost-accents'],
      ['Zürich', 'Z?ri?h', undefined],
    ];
    const [old, now] = [0, 1].map((side) => rows((n) => ({ value: values[n]?.[side] ?? 'same' })));
    const { changed } = await compared(old, now);
    assert.deepEqual(
      changed.map(({ differences }) => differences[0].nearMiss),
      values.map((each) => each[2]),
    );
  });
});
