import { BOOLEAN, STRING } from '../../base/options';
import { combinations } from '../combinations';
import type { AlgorithmName } from '../options';
import type { SchemeOptionsByName } from '../scheme-options';
import { backendScheme } from './backend';
import { type FloatStyle, hasDigits, signedExponent, writeFloat } from './numbers';
import { COMPACT, LINE_SEPARATORS, SHORT_ESCAPES, byCodePoint, escaping, indentedLayout } from './writer';

type Options = SchemeOptionsByName['go'];

const FLOATS: FloatStyle = {
  isPlain: (exponent) => exponent >= -6 && exponent < 21,
  afterWhole: '',
  afterDigit: '',
  exponent: signedExponent,
};

const SUMS: Partial<Record<AlgorithmName, string>> = {
  md5: 'md5.Sum',
  sha1: 'sha1.Sum',
  sha224: 'sha256.Sum224',
  sha256: 'sha256.Sum256',
  sha384: 'sha512.Sum384',
  sha512: 'sha512.Sum512',
};

const ENCODERS = {
  hex: 'hex.EncodeToString',
  base64: 'base64.StdEncoding.EncodeToString',
  base64url: 'base64.RawURLEncoding.EncodeToString',
  binary: 'string',
};

export const go = backendScheme<Options>({
  name: 'go',
  language: 'Go',
  description: "Go's json.Marshal",
  options: { Encoder: BOOLEAN, SetEscapeHTML: BOOLEAN, SetIndent: STRING, UseNumber: BOOLEAN },
  commonOptions: combinations<Options>(
    [{ Encoder: true }, { SetEscapeHTML: false }, { SetEscapeHTML: false, Encoder: false }],
    [{ SetIndent: '  ' }, { UseNumber: true }],
  ),
  rareOptions: combinations<Options>(
    [{ Encoder: true }, { SetEscapeHTML: false }],
    [{ SetIndent: '\t' }, { SetIndent: '    ' }],
  ),

  dialect: (options) => ({
    keyOrder: byCodePoint,
    layout: options.SetIndent ? indentedLayout(options.SetIndent) : COMPACT,
    escaped: escaping(LINE_SEPARATORS, options.SetEscapeHTML !== false && '<>&'),
    escapes: { ...SHORT_ESCAPES, '\b': '\\u0008', '\f': '\\u000c' },
    loneSurrogate: () => '\ufffd',
    number: (source) => (options.UseNumber && hasDigits(source) ? source : writeFloat(Number(source), FLOATS)),
    end: endsLine(options) ? '\n' : '',
  }),

  code(options, { algorithm, encoding }) {
    if (!SUMS[algorithm]) return undefined;
    const reading = 'var value any; d := json.NewDecoder(strings.NewReader(text)); d.UseNumber(); d.Decode(&value)';
    const hashing = `sum := ${SUMS[algorithm]}(data); hash := ${ENCODERS[encoding]}(sum[:])`;
    return [...(options.UseNumber ? [reading] : []), ...writing(options), hashing].join('; ');
  },
});

/** Only an Encoder has `SetEscapeHTML`, so that implies one. */
function endsLine({ Encoder, SetEscapeHTML }: Options): boolean {
  return Encoder ?? SetEscapeHTML === false;
}

/** The statements that put the text in `data`. */
function writing(options: Options): string[] {
  const indent = options.SetIndent && `"", ${JSON.stringify(options.SetIndent)}`;
  if (!endsLine(options) && options.SetEscapeHTML !== false) {
    return [indent ? `data, _ := json.MarshalIndent(value, ${indent})` : 'data, _ := json.Marshal(value)'];
  }
  return [
    'var b bytes.Buffer; e := json.NewEncoder(&b)',
    ...(options.SetEscapeHTML === false ? ['e.SetEscapeHTML(false)'] : []),
    ...(indent ? [`e.SetIndent(${indent})`] : []),
    `e.Encode(value); data := ${endsLine(options) ? 'b.Bytes()' : 'bytes.TrimSpace(b.Bytes())'}`,
  ];
}
