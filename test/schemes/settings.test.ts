import assert from 'node:assert/strict';
import manifest from '../../package.json';
import { ALGORITHMS } from '../../src/schemes/algorithms';
import { CLEANING_CHECKS } from '../../src/schemes/cleaning';
import { ENCODINGS } from '../../src/schemes/encodings';
import { DEFAULT_RECIPE, describeRecipe, toRecipe } from '../../src/schemes/recipe';
import { SCHEMES } from '../../src/schemes/schemes';
import { AUTO, recipeFromSettings, settingsFor } from '../../src/schemes/settings';

const declared = (name) => manifest.contributes.configuration.properties[`fingerprint.${name}`];
const recipeWith = (changes) =>
  recipeFromSettings((name) => (name in changes ? changes[name] : declared(name).default));

describe('the recipe settings', () => {
  it('offer exactly the choices that the code has, in its words', () => {
    for (const [name, choices] of Object.entries({ scheme: SCHEMES, algorithm: ALGORITHMS, encoding: ENCODINGS })) {
      const offered = declared(name).enum.map((value, index) => [value, declared(name).enumDescriptions[index]]);
      assert.deepEqual(
        offered.filter(([value]) => value !== AUTO),
        choices.map((choice) => [choice.name, choice.description]),
      );
    }
    assert.deepEqual(Object.keys(declared('cleaning').properties), Object.keys(CLEANING_CHECKS));
  });

  it('give the canonical fingerprint by default', () => {
    assert.deepEqual(recipeWith({}), DEFAULT_RECIPE);
  });

  it('leave the algorithm and encoding to the scheme until they are set', () => {
    assert.equal(describeRecipe(recipeWith({ scheme: 'object-hash' })), 'object-hash, SHA-1 (broken), hex');
    assert.equal(recipeWith({ scheme: 'node-object-hash', schemeOptions: { enc: 'base64' } }).encoding, 'base64');
    assert.equal(recipeWith({ scheme: 'object-hash', algorithm: 'sha512' }).algorithm, 'sha512');
  });

  it('name the one that is wrong', () => {
    assert.throws(() => recipeWith({ scheme: 'sorted' }), /fingerprint\.scheme: there is no scheme "sorted"/);
    assert.throws(() => recipeWith({ schemeOptions: { sort: false } }), /fingerprint\.schemeOptions: canonical has no/);
    assert.throws(() => recipeWith({ algorithm: 5 }), /fingerprint\.algorithm: .* must be a string/);
    assert.throws(() => recipeWith({ cleaning: { scheme: 'text' } }), /fingerprint\.cleaning: cleaning has no option/);
    assert.throws(() => recipeWith({ scheme: 'text', cleaning: { trim: true } }), /fingerprint\.cleaning: trim cannot/);
  });

  it('are made from a recipe so that nothing inherited changes it', () => {
    const recipe = toRecipe({ scheme: 'python', schemeOptions: { sort_keys: true } });
    const user = { schemeOptions: { sort: false }, algorithm: 'md5', cleaning: { trim: true } };
    const written = settingsFor(recipe, (name) => user[name]);
    const merged = (name) =>
      typeof user[name] === 'object' ? { ...user[name], ...written[name] } : (written[name] ?? user[name]);
    assert.deepEqual(recipeFromSettings(merged), recipe);
  });
});
