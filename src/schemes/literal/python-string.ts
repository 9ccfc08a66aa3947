import { InputError } from '../../base/errors';

const STRING = /^([a-z]*)("""|'''|"|')(.*)\2$/is;
const ESCAPE = /\\([0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs;
const SHORT_ESCAPES = new Map(
  Object.entries({
    '\n': '',
    '\\': '\\',
    "'": "'",
    '"': '"',
    a: '\x07',
    b: '\b',
    f: '\f',
    n: '\n',
    r: '\r',
    t: '\t',
    v: '\v',
  }),
);
const LAST_CODE_POINT = 0x10ffff;

/** The value of one string as Python source spells it. The reason of what it throws goes on from the string's text. */
export function readPythonString(source: string): string {
  // Python reads every line end in its source as a line feed.
  const parts = STRING.exec(source.replace(/\r\n?/g, '\n'));
  if (!parts) throw new InputError('is not closed');
  const [, prefix, , body] = parts;
  if (/b/i.test(prefix)) throw new InputError('is bytes, which JSON cannot hold');
  return /r/i.test(prefix) ? body : body.replace(ESCAPE, unescape);
}

function unescape(whole: string, escape: string): string {
  if (/^[0-7]/.test(escape)) return String.fromCharCode(parseInt(escape, 8));
  if (escape === 'N') throw new InputError('names a character with \\N, which is not read; write it with \\u');
  if (!/^[xuU]/.test(escape)) return SHORT_ESCAPES.get(escape) ?? whole;
  const codePoint = parseInt(escape.slice(1), 16);
  if (codePoint <= LAST_CODE_POINT) return String.fromCodePoint(codePoint);
  throw new InputError(`has an escape that is not valid: ${whole}`);
}
