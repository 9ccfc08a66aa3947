import assert from 'node:assert/strict';
import { encodingNeeded } from '../../src/documents/encoding';
import { project } from '../support/cli';

describe('the encoding that a document must be opened in', () => {
  const { file } = project({ 'old.csv': Buffer.from('Caf\xe9', 'latin1'), 'new.csv': 'Café' });
  for (const [name, opened, recorded, needed] of [
    ['old.csv', 'utf8', undefined, 'windows-1252'],
    ['old.csv', 'utf8', 'windows-1250', 'windows-1250'],
    ['old.csv', 'windows1252', 'windows-1250', 'windows-1250'],
    ['old.csv', 'windows1250', 'Windows-1250', undefined],
    ['old.csv', 'windows1250', undefined, undefined],
    ['new.csv', 'utf8', 'windows-1250', undefined],
    ['gone.csv', 'utf8', undefined, undefined],
  ]) {
    it(`is ${needed ?? 'its own'} for ${name}, open as ${opened} and registered as ${recorded ?? 'it is'}`, async () => {
      assert.equal(await encodingNeeded(file(name), opened, recorded), needed);
    });
  }
});
