import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { shellWord } from '../../src/base/shell';

describe('a word of a printed command', () => {
  before(function () {
    if (process.platform === 'win32') this.skip();
  });

  it('has the quotes that every shell knows, wherever those can hold it', () => {
    assert.deepEqual(['a.json', 'a b', 'a,b', "it's", 'a\\b', 'a&b', ''].map(shellWord), [
      ...['a.json', '"a b"', '"a,b"', `"it's"`, '"a\\b"', '"a&b"', '""'],
    ]);
    assert.deepEqual(['$a', 'Hi!'].map(shellWord), ["'$a'", "'Hi!'"]);
  });

  it('comes through sh as it was', () => {
    const word = fc.string({ unit: fc.constantFrom(...'a é\'"\\$`!&;*~#(){}\n'), maxLength: 6 });
    const words = fc.sample(word, { numRuns: 3000, seed: 1 });
    const output = execFileSync('sh', { input: `printf '%s\\0' ${words.map(shellWord).join(' ')}`, encoding: 'utf8' });
    assert.deepEqual(output.split('\0').slice(0, -1), words);
  });
});
