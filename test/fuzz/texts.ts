import fc from 'fast-check';

const digits = (most) =>
  fc.string({ unit: fc.constantFrom(...'00123456789999'), minLength: 1, maxLength: most, size: 'max' });
const optional = (text) => fc.oneof(fc.constant(''), text);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));

const number = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.tuple(fc.integer(), fc.integer({ min: 7, max: 17 })).map(([n, places]) => (n / 11_930_465).toFixed(places)),
  joined(
    fc.constantFrom('', '-'),
    digits(22).map((whole) => whole.replace(/^0+(?=.)/, '')),
    optional(joined(fc.constant('.'), digits(22))),
    optional(joined(fc.constantFrom('e', 'E', 'e+', 'e-', 'E-'), digits(3))),
  ),
);

const PIECES = ['a', 'b', 'é', 'e\u0301', '\uffff', '😀', '\u2028', '\x7f', '/*', '//', ']', '},{', ' '];
const ESCAPES = ['\\"', '\\\\', '\\/', '\\n', '\\b', '\\u0061', '\\u0000', '\\u00E9', '\\ud83d', '\\uDE00'];
const string = fc.oneof(
  fc.string({ unit: fc.constantFrom(...PIECES, ...ESCAPES), maxLength: 4 }).map((text) => `"${text}"`),
  fc.string({ unit: 'binary', maxLength: 6 }).map((text) => JSON.stringify(text)),
  fc.constantFrom('"__proto__"', '"toJSON"', '"10"', '"9"'),
);

export const blank = fc.constantFrom('', '', '', '', '', ' ', '\n', '\r\n', '\t', '/* ] " */', '// }\n');
const spaced = (text) => joined(blank, text, blank);

export const listOf = (open, item, close, maxLength = 4) =>
  fc
    .tuple(fc.array(spaced(item), { maxLength }), fc.constantFrom('', '', '', ','))
    .map(([items, comma]) => `${open}${items.join(',')}${items.length > 0 ? comma : ''}${close}`);

/** JSON as text, in spellings that `JSON.stringify` never writes, with comments and trailing commas. */
export const { value: jsonText, object: objectText } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    number,
    string,
    fc.constantFrom('null', 'true', 'false'),
    tie('array'),
    tie('object'),
  ),
  array: listOf('[', tie('value'), ']'),
  object: listOf('{', joined(spaced(string), fc.constant(':'), spaced(tie('value'))), '}'),
}));

const DEBRIS = [...'{}[]",:\\/*-+.0eE \n\r\0\x1eu', 'null', '\ufeff', '"type":"Feature",', '"features":['];
const edit = fc.record({
  at: fc.noBias(fc.nat()),
  remove: fc.constantFrom(0, 0, 1, 1, 2, 7, Infinity),
  insert: fc.oneof(fc.constant(''), fc.constantFrom(...DEBRIS), fc.uint8Array({ minLength: 1, maxLength: 2 })),
});

/** Up to three cuts, insertions and overwrites, for `edited`. */
export const edits = fc.array(edit, { maxLength: 3 });

export function edited(text, changes) {
  return changes.reduce((bytes, { at, remove, insert }) => {
    const start = at % (bytes.length + 1);
    return Buffer.concat([bytes.subarray(0, start), Buffer.from(insert), bytes.subarray(start + remove)]);
  }, Buffer.from(text));
}

export const cuts = fc.array(fc.noBias(fc.nat()), { maxLength: 12 });
