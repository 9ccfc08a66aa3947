import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ByteWriter } from '../../src/json/bytes';
import { toText } from '../../src/json/parse';
import { printValue } from '../../src/json/print';
import { forAll } from '../support/property';

function assertPrintsAsText(value) {
  // With no room to spare, so that a write past what was reserved shows.
  const out = new ByteWriter(0);
  printValue(value, out);
  assert.equal(out.toString(), toText(value));
}

/** The double that is this many doubles further from zero. */
function neighbour(value, steps) {
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += BigInt(steps);
  return double[0];
}

describe('printValue', () => {
  it('prints any value as toText does', () => {
    const text = fc.string({
      unit: fc.oneof(fc.string({ unit: 'binary-ascii' }), fc.constantFrom('é', '\ud800', '😀')),
    });
    forAll(fc.property(fc.oneof(fc.jsonValue(), fc.double(), fc.bigInt(), text), assertPrintsAsText), 2000);
  });

  it('prints coordinates of any number of digits, and the doubles beside them, as String does', () => {
    const digits = fc.noBias(fc.bigInt(-(10n ** 17n), 10n ** 17n));
    const property = fc.property(digits, fc.integer({ min: 8, max: 17 }), (all, decimals) => {
      for (let kept = 1; kept <= 17; kept++) {
        const value = Number(Number(`${all}e-${decimals}`).toPrecision(kept));
        for (const steps of [-1, 0, 1]) assertPrintsAsText(neighbour(value, steps));
      }
    });
    forAll(property, 1000);
  });

  it('is right around powers of two and ten, and where two last digits are as near', () => {
    for (let power = -2; power <= 30; power++) {
      for (let steps = -40; steps <= 40; steps++) {
        for (const value of [2 ** power, 10 ** power, 1 + 2 ** -power, 67_108_865 + 2 ** -power]) {
          assertPrintsAsText(neighbour(value, steps));
        }
      }
    }
  });
});
