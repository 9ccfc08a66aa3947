import assert from 'node:assert/strict';
import { DEFAULT_RECIPE, describeRecipe, toRecipe, withScheme } from '../../src/schemes/recipe';

describe('recipes', () => {
  it('takes empty settings as the default', () => {
    assert.deepEqual(toRecipe({ scheme: null, pick: [], salt: '', trim: false, algorithm: undefined }), DEFAULT_RECIPE);
  });

  it("defaults to the library's algorithm, and reads names as people write them", () => {
    assert.equal(toRecipe({ scheme: 'object-hash' }).algorithm, 'sha1');
    const algorithms = ['SHA-256', 'BLAKE2b', 'RIPEMD-160', 'SHA3_512'].map(
      (algorithm) => toRecipe({ algorithm }).algorithm,
    );
    assert.deepEqual(algorithms, ['sha256', 'blake2b512', 'ripemd160', 'sha3-512']);
  });

  it('says what is wrong with options', () => {
    const cases = [
      [[], /must be an object/],
      [{ sortarrays: true }, /no option "sortarrays"; it has .*sortArrays/],
      [{ scheme: 'constructor' }, /no scheme "constructor"; choose from canonical/],
      [{ algorithm: 'sha3' }, /no algorithm "sha3"; .*sha3-256/],
      [{ pick: 'a' }, /pick .* must be a list of strings/],
      [{ omit: ['/a~2'] }, /not a JSON Pointer/],
      [{ schemeOptions: { sort: true } }, /canonical has no option "sort"; it has finalNewline/],
      [{ scheme: 'node-object-hash', schemeOptions: { sort: { arrays: true } } }, /sort has no option "arrays"/],
      [{ scheme: 'node-object-hash', schemeOptions: { trim: 'yes' } }, /must be true, false or an object/],
      [{ scheme: 'node-object-hash', algorithm: 'md5', schemeOptions: { alg: 'sha1' } }, /both md5 and/],
      [{ scheme: 'text', salt: 'v1' }, /salt cannot be used with text/],
    ];
    for (const [options, message] of cases) assert.throws(() => toRecipe(options), { name: 'InputError', message });
  });

  it('moves to another scheme with the cleaning that it can take', () => {
    const recipe = toRecipe({ algorithm: 'md5', trim: true });
    assert.deepEqual(withScheme(recipe, 'object-hash'), toRecipe({ scheme: 'object-hash', trim: true }));
    assert.deepEqual(withScheme(recipe, 'text'), toRecipe({ scheme: 'text' }));
  });

  it('describes a recipe in a line', () => {
    const recipe = toRecipe({ scheme: 'node-object-hash', schemeOptions: { sort: false, alg: 'md5' }, omit: ['a'] });
    assert.equal(describeRecipe(recipe), 'node-object-hash {"sort":false}, MD5 (broken), hex, omit a');
  });
});
