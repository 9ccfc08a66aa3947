import assert from 'node:assert/strict';
import fc from 'fast-check';
import { collect, toUtf8 } from '../../src/json/decode';
import { forAll, splitAt } from '../support/property';

async function decode(chunks) {
  const warnings = [];
  const text = (await collect(toUtf8(chunks, (warning) => warnings.push(warning)))).toString();
  return { text, warnings: warnings.length };
}

describe('decoding text', () => {
  const text = '{"name":"Café €"}';
  const saved = {
    'UTF-8': Buffer.from(text),
    'UTF-8 with a mark': Buffer.from(`\ufeff${text}`),
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'UTF-16 with no mark': Buffer.from(text, 'utf16le'),
    'Windows-1252': Buffer.from(text.replace('€', '\x80'), 'latin1'),
  };

  for (const [name, bytes] of Object.entries(saved)) {
    it(`reads ${name}, wherever it is split`, () =>
      forAll(
        fc.asyncProperty(fc.array(fc.nat()), async (cuts) => {
          assert.deepEqual(await decode(splitAt(bytes, cuts)), { text, warnings: name === 'Windows-1252' ? 1 : 0 });
        }),
        50,
      ));
  }

  it('keeps apart the bytes that Windows-1252 leaves undefined', async () => {
    assert.equal((await decode([Buffer.from([0x22, 0x81, 0x8d, 0x22])])).text, '"\x81\x8d"');
  });

  it('refuses UTF-32 and half a UTF-16 unit', async () => {
    await assert.rejects(decode([Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0])]), /UTF-32/);
    await assert.rejects(decode([saved['UTF-16'].subarray(0, -1)]), /cut short/);
  });
});
