import { BOOLEAN } from '../../base/options';
import { combinations } from '../combinations';
import { FINAL_NEWLINE } from '../scheme';
import type { SchemeOptionsByName } from '../scheme-options';
import { backendScheme } from './backend';
import { type FloatStyle, exactInteger, paddedExponent, writeFloat } from './numbers';
import { COMPACT, NON_ASCII, SHORT_ESCAPES, type WriterLayout, escaping, indentedLayout } from './writer';

type Options = SchemeOptionsByName['ruby'];

const FLOATS: FloatStyle = {
  isPlain: (exponent, count) => exponent >= -4 && (exponent < 15 || count > exponent + 1),
  afterWhole: '.0',
  afterDigit: '.0',
  exponent: paddedExponent,
};

const PRETTY: WriterLayout = {
  ...indentedLayout('  '),
  empty: (isObject, newLine) => (isObject ? newLine : `\n${newLine}`),
};

export const ruby = backendScheme<Options>({
  name: 'ruby',
  language: 'Ruby',
  description: "Ruby's JSON.generate",
  options: {
    pretty_generate: BOOLEAN,
    ascii_only: BOOLEAN,
    escape_slash: BOOLEAN,
    allow_nan: BOOLEAN,
    ...FINAL_NEWLINE,
  },
  commonOptions: [{ pretty_generate: true }],
  rareOptions: combinations<Options>([{ ascii_only: true }], [{ escape_slash: true }], [{ pretty_generate: true }]),

  dialect: ({ pretty_generate, ascii_only, escape_slash, allow_nan }) => ({
    layout: pretty_generate ? PRETTY : COMPACT,
    escaped: escaping(ascii_only && NON_ASCII, escape_slash && '/'),
    escapes: SHORT_ESCAPES,
    number(source, isInteger) {
      if (isInteger) return exactInteger(source);
      return writeFloat(Number(source), FLOATS) ?? (allow_nan ? String(Number(source)) : undefined);
    },
  }),

  code({ pretty_generate, finalNewline, ...options }, { algorithm, encoding }) {
    if (algorithm === 'md4' || algorithm === 'whirlpool') return undefined;
    const keywords = Object.entries(options).map(([name, value]) => `, ${name}: ${value}`);
    const json = `JSON.${pretty_generate ? 'pretty_generate' : 'generate'}(value${keywords.join('')})`;
    const text = finalNewline ? `${json} + "\\n"` : json;
    const name = algorithm.toUpperCase();
    const isBuiltIn = /^(MD5|SHA(1|256|384|512))$/.test(name);
    const hasher = isBuiltIn ? `Digest::${name}` : `OpenSSL::Digest.new("${name}")`;
    return {
      hex: `${hasher}.hexdigest(${text})`,
      base64: `${hasher}.base64digest(${text})`,
      base64url: `${hasher}.base64digest(${text}).tr("+/", "-_").delete("=")`,
      binary: `${hasher}.digest(${text})`,
    }[encoding];
  },
});
