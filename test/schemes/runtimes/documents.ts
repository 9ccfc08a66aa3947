// Random JSON as text, since the ways of spelling one value are what the runtimes disagree on.
import fc from 'fast-check';

const doubles = fc.double({ noNaN: true, noDefaultInfinity: true });
const scaled = fc.tuple(fc.integer({ min: -9999, max: 9999 }), fc.integer({ min: -12, max: 24 }));

const numbers = fc.oneof(
  fc.integer().map(String),
  fc.bigInt({ min: -(2n ** 66n), max: 2n ** 66n }).map(String),
  doubles.map(String),
  fc.integer().map((n) => (n / 11_930_465).toPrecision(17)),
  scaled.map(([digits, power]) => `${digits}e${power}`),
  scaled.map(([digits, power]) => `${digits}.50E${power}`),
  fc.constantFrom(
    '-0',
    '-0.0',
    '0.0',
    '20.0',
    '0e5',
    '1234567890123456.5',
    '9223372036854775808',
    '-9223372036854775808',
  ),
);

const characters = fc.oneof(
  fc.constantFrom(...'"\\/<>&\'\b\f\n\r\t\x01\x1f\x7f\x80\xa0é\u2028\u2029\uffff！😀 aB_'),
  fc.string({ unit: 'binary', maxLength: 1 }).filter((text) => text !== '\0'),
);
const strings = fc.oneof(
  fc.array(characters, { maxLength: 6 }).map((some) => some.join('')),
  fc.constantFrom('0', '1', '2', '10', '007', '1.50', ' 1e3', 'a', 'aa'),
);
const escapedInFull = (text) =>
  text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
const quoted = fc.tuple(strings, fc.boolean()).map(([text, escapes]) => {
  return escapes ? escapedInFull(JSON.stringify(text)) : JSON.stringify(text);
});

/** Each is on one line, and is one that every runtime accepts. */
export const jsonTexts = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    numbers,
    quoted,
    fc.constantFrom('true', 'false', 'null'),
    tie('array'),
    tie('object'),
  ),
  array: fc.array(tie('value'), { maxLength: 6 }).map((items) => `[${items.join(', ')}]`),
  object: fc
    .array(fc.tuple(quoted, tie('value')), { maxLength: 6 })
    .map((members) => `{${members.map((member) => member.join(':')).join(',')}}`),
  top: fc.oneof(tie('array'), tie('object')),
})).top;
