import { BOOLEAN, isStrings } from '../../base/options';
import { combinations } from '../combinations';
import { FINAL_NEWLINE } from '../scheme';
import type { SchemeOptionsByName } from '../scheme-options';
import { backendScheme } from './backend';
import { type FloatStyle, exactInteger, paddedExponent, writeFloat } from './numbers';
import { NON_ASCII, SHORT_ESCAPES, SPACED, byCodePoint, escaping, indentedLayout } from './writer';

type Options = SchemeOptionsByName['python'];

const FLOATS: FloatStyle = {
  isPlain: (exponent) => exponent >= -4 && exponent < 16,
  afterWhole: '.0',
  afterDigit: '',
  exponent: paddedExponent,
};

export const python = backendScheme<Options>({
  name: 'python',
  language: 'Python',
  description: "Python's json.dumps",
  options: {
    sort_keys: BOOLEAN,
    separators: { expected: 'two strings, such as [",",":"]', accepts: (pair) => isStrings(pair) && pair.length === 2 },
    ensure_ascii: BOOLEAN,
    indent: {
      expected: 'a number of spaces below 100, or a string to indent with',
      accepts: (indent) => typeof indent === 'string' || (typeof indent === 'number' && /^\d\d?$/.test(`${indent}`)),
    },
    allow_nan: BOOLEAN,
    ...FINAL_NEWLINE,
  },
  commonOptions: combinations<Options>(
    [{ sort_keys: true }],
    [{ separators: [',', ':'] }, { indent: 2 }, { indent: 4 }],
    [{ ensure_ascii: false }],
  ),
  rareOptions: combinations<Options>(
    [{ sort_keys: true }],
    [{ separators: [',', ': '] }, { separators: [', ', ':'] }, { indent: 0 }, { indent: 1 }, { indent: '\t' }],
    [{ ensure_ascii: false }],
  ),

  dialect({ sort_keys, separators, ensure_ascii = true, indent, allow_nan = true }) {
    const layout =
      indent === undefined ? SPACED : indentedLayout(typeof indent === 'string' ? indent : ' '.repeat(indent));
    return {
      keyOrder: sort_keys ? byCodePoint : undefined,
      layout: separators ? { ...layout, comma: separators[0], colon: separators[1] } : layout,
      escaped: escaping(ensure_ascii && `\\x7f${NON_ASCII}`),
      escapes: SHORT_ESCAPES,
      loneSurrogate: ensure_ascii ? (unit) => unit : undefined,
      number(source, isInteger) {
        if (isInteger) return exactInteger(source);
        return writeFloat(Number(source), FLOATS) ?? (allow_nan ? String(Number(source)) : undefined);
      },
    };
  },

  code({ finalNewline, ...options }, { algorithm, encoding }) {
    if (algorithm === 'md4' || algorithm === 'whirlpool') return undefined;
    const keywords = Object.entries(options).map(([name, value]) => `, ${name}=${literal(value)}`);
    const text = `json.dumps(value${keywords.join('')})`;
    const bytes = `${finalNewline ? `(${text} + "\\n")` : text}.encode()`;
    const name = algorithm.replace('-', '_').replace('blake2b512', 'blake2b');
    const hasher = name === 'ripemd160' ? `hashlib.new("${name}", ${bytes})` : `hashlib.${name}(${bytes})`;
    return {
      hex: `${hasher}.hexdigest()`,
      base64: `base64.b64encode(${hasher}.digest()).decode()`,
      base64url: `base64.urlsafe_b64encode(${hasher}.digest()).rstrip(b"=").decode()`,
      binary: `${hasher}.digest()`,
    }[encoding];
  },
});

function literal(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  return Array.isArray(value) ? `(${value.map(literal).join(', ')})` : JSON.stringify(value);
}
