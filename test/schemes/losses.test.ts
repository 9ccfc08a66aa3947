import assert from 'node:assert/strict';
import { hashJson } from './subjects';

describe('losses', () => {
  const stable = { scheme: 'stable-stringify' };
  const sorting = { scheme: 'node-object-hash' };
  const point = '{"type":"Point","coordinates":[-123.02664,44.94365]}';

  it('says in one line what a recipe loses in this value, and where', () => {
    const cases = [
      ['{"id":[9007199254740993,9007199254740995]}', stable, /long integer is rounded.*at \/id\/0 and 1 more/],
      ['{"a":1,"a":2}', stable, /duplicate key is dropped: the key "a"/],
      ['[1e999]', sorting, /too large for a double/],
      ['[NaN]', stable, /hashed as null/],
      [point, sorting, /longitude and latitude could swap.*at \/coordinates/],
      [point, { scheme: 'object-hash', schemeOptions: { unorderedArrays: true } }, /could swap/],
      [point, { sortArrays: true, coerce: true }, /could swap/],
      [point, { ...sorting, sortArrays: true }, /could swap/],
      ['{"a":{"constructor":"x"}}', sorting, /without its contents \(at \/a\)/],
      ['["\\ud800"]', sorting, /surrogate/],
      ['{"a":1}', { pick: ['a', 'b'] }, /no "b" to pick/],
      ['{"type":"Point","coordinates":[2,48]}', { scheme: 'lat-lng' }, /another Point/],
    ];
    for (const [json, options, line] of cases) {
      const { losses } = hashJson(json, options);
      assert.equal(losses.length, 1, `${json}: ${losses}`);
      assert.match(losses[0], line);
    }
  });

  it('says nothing where nothing is lost', () => {
    const cases = [
      ['[9007199254740993]', {}],
      ['[9007199254740992,10000000000000000]', stable],
      ['{"id":9007199254740993}', { ...stable, omit: ['id'] }],
      ['{"a":[3,5,1],"b":["x","y"]}', sorting],
      [point, { ...sorting, schemeOptions: { sort: { object: true } } }],
      [point, { scheme: 'lat-lng' }],
    ];
    for (const [json, options] of cases) assert.deepEqual(hashJson(json, options).losses, [], json);
  });
});
