import { isAscii, isUtf8 } from 'node:buffer';
import { InputError, type Warn } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import { Unreadable } from '../lines';
import { utf8Text } from '../values';

export type Decode = (bytes: Buffer) => string;

/** The language driver that means "this computer's code page", which most writers set whatever they write. */
const ANSI_DRIVER = 0x57;
/** The code pages of dBASE, each with the language drivers that name it in a table's header. */
const DRIVERS: Record<string, number[]> = {
  437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  737: [0x6a, 0x86],
  850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  857: [0x6b, 0x88],
  860: [0x24],
  861: [0x67],
  863: [0x1c, 0x6c],
  865: [0x08, 0x17, 0x66],
  866: [0x26, 0x65],
  874: [0x50, 0x7c],
  932: [0x13, 0x7b],
  936: [0x4d, 0x7a],
  949: [0x4e, 0x79],
  950: [0x4f, 0x78],
  1250: [0xc8],
  1251: [0xc9],
  1252: [0x03, 0x58, 0x59],
  1253: [0xcb],
  1254: [0xca],
  1255: [0x7d],
  1256: [0x7e],
  1257: [0xcc],
};

/** How to read a table's text: as its `.cpg` says, else as its header says, else as UTF-8 or Windows-1252. */
export function decoderFor(cpg: string, driver: number, warn: Warn): Decode {
  const named = cpg.trim() || Object.keys(DRIVERS).find((page) => DRIVERS[page].includes(driver));
  if (named !== undefined) return namedDecoder(named);
  let isWarned = driver === ANSI_DRIVER;
  let windows1252: Decode | undefined;
  return (bytes) => {
    if (isUtf8(bytes)) return bytes.toString();
    if (!isWarned) warn('there is no .cpg and the text is not UTF-8, so it was read as Windows-1252');
    isWarned = true;
    return (windows1252 ??= namedDecoder('1252'))(bytes);
  };
}

function namedDecoder(name: string): Decode {
  if (/^(utf-?8|65001)$/i.test(name)) return utf8Text;
  // ArcGIS writes such as "ANSI 1251", "OEM 866" and, for ISO 8859-1, "88591".
  const encoding = name.replace(/^(ANSI|OEM)\s*/i, '').replace(/^8859/, 'iso8859');
  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    throw new InputError(`the .cpg names the encoding ${quoted(name)}, which is not known; write UTF-8 or 1252 in it`);
  }
  return (bytes) => {
    const text = isAscii(bytes) ? bytes.toString('latin1') : iconv.decode(bytes, encoding);
    if (text.includes('\ufffd')) {
      throw new Unreadable(`a text is not in the code page ${quoted(name)}; is the .cpg right?`);
    }
    return text;
  };
}
