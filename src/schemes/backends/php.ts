import { BOOLEAN, type OptionCheck } from '../../base/options';
import { combinations } from '../combinations';
import { FINAL_NEWLINE } from '../scheme';
import type { PhpFlag, SchemeOptionsByName } from '../scheme-options';
import { backendScheme } from './backend';
import { type FloatStyle, exactInteger, fitsInteger, signedExponent, writeFloat } from './numbers';
import { COMPACT, LINE_SEPARATORS, NON_ASCII, SHORT_ESCAPES, escaping, indentedLayout } from './writer';

type Options = SchemeOptionsByName['php'];

const FLAGS: Record<PhpFlag, OptionCheck> = {
  JSON_UNESCAPED_SLASHES: BOOLEAN,
  JSON_UNESCAPED_UNICODE: BOOLEAN,
  JSON_UNESCAPED_LINE_TERMINATORS: BOOLEAN,
  JSON_PRESERVE_ZERO_FRACTION: BOOLEAN,
  JSON_PRETTY_PRINT: BOOLEAN,
  JSON_FORCE_OBJECT: BOOLEAN,
  JSON_NUMERIC_CHECK: BOOLEAN,
  JSON_HEX_TAG: BOOLEAN,
  JSON_HEX_AMP: BOOLEAN,
  JSON_HEX_APOS: BOOLEAN,
  JSON_HEX_QUOT: BOOLEAN,
  JSON_THROW_ON_ERROR: BOOLEAN,
};

const UNESCAPING: Options[][] = [[{ JSON_UNESCAPED_SLASHES: true }], [{ JSON_UNESCAPED_UNICODE: true }]];
const NUMERIC_STRING = /^[ \t-\r]*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)[ \t-\r]*$/i;

export const php = backendScheme<Options>({
  name: 'php',
  language: 'PHP',
  description: "PHP's json_encode",
  options: { associative: BOOLEAN, ...FLAGS, ...FINAL_NEWLINE },
  commonOptions: combinations<Options>([{ associative: false }], ...UNESCAPING, [
    { JSON_PRESERVE_ZERO_FRACTION: true },
    { JSON_PRETTY_PRINT: true },
  ]),
  rareOptions: combinations<Options>(...UNESCAPING, [
    { JSON_NUMERIC_CHECK: true },
    { JSON_FORCE_OBJECT: true },
    { JSON_PRESERVE_ZERO_FRACTION: true, JSON_PRETTY_PRINT: true },
    { JSON_HEX_TAG: true, JSON_HEX_AMP: true, JSON_HEX_APOS: true, JSON_HEX_QUOT: true },
  ]),

  dialect({ associative = true, ...flags }) {
    const floats: FloatStyle = {
      isPlain: (exponent) => exponent >= -4 && exponent < 17,
      afterWhole: flags.JSON_PRESERVE_ZERO_FRACTION ? '.0' : '',
      afterDigit: '.0',
      exponent: signedExponent,
    };

    function number(source: string, isInteger: boolean): string | undefined {
      return isInteger && fitsInteger(source, 63n) ? exactInteger(source) : writeFloat(Number(source), floats);
    }

    function asNumber(value: string): string | undefined {
      const source = NUMERIC_STRING.exec(value)?.[1];
      if (source === undefined) return undefined;
      return /[.e]/i.test(source) ? number(source, false) : number(String(BigInt(source)), true);
    }

    return {
      layout: flags.JSON_PRETTY_PRINT ? indentedLayout('    ') : COMPACT,
      escaped: escaping(
        !flags.JSON_UNESCAPED_SLASHES && '/',
        !flags.JSON_UNESCAPED_UNICODE && NON_ASCII,
        !flags.JSON_UNESCAPED_LINE_TERMINATORS && LINE_SEPARATORS,
        flags.JSON_HEX_TAG && '<>',
        flags.JSON_HEX_AMP && '&',
        flags.JSON_HEX_APOS && "'",
      ),
      escapes: { ...SHORT_ESCAPES, '<': '\\u003C', '>': '\\u003E', ...(flags.JSON_HEX_QUOT && { '"': '\\u0022' }) },
      number,
      unquoted: flags.JSON_NUMERIC_CHECK ? asNumber : undefined,
      // An associative array does not remember that it was an object.
      isList: (keys) => associative && !flags.JSON_FORCE_OBJECT && keys.every((key, index) => key === String(index)),
      hasOnlyObjects: flags.JSON_FORCE_OBJECT,
    };
  },

  code(options, { algorithm, encoding }) {
    if (algorithm === 'blake2b512') return undefined;
    const flags = Object.keys(FLAGS).filter((flag) => options[flag as PhpFlag]);
    const value = `json_decode($text, ${options.associative ?? true})`;
    const json = `json_encode(${value}${flags.length > 0 ? `, ${flags.join(' | ')}` : ''})`;
    const args = `'${algorithm}', ${json}${options.finalNewline ? ' . "\\n"' : ''}`;
    return {
      hex: `hash(${args})`,
      base64: `base64_encode(hash(${args}, true))`,
      base64url: `rtrim(strtr(base64_encode(hash(${args}, true)), '+/', '-_'), '=')`,
      binary: `hash(${args}, true)`,
    }[encoding];
  },
});
