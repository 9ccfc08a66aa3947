import { BOOLEAN } from '../../base/options';
import { argumentsCode, unless } from '../code';
import { switchings } from '../combinations';
import { LONE_SURROGATE, type Loss, SWAPPED_POSITION } from '../losses';
import type { Scheme } from '../scheme';
import { tagOf } from '../values';

interface Library {
  writeToStream(value: unknown, options: object, stream: { write(part: string | Buffer): void }): void;
}

const COMMON_CHANGES = { respectType: false, unorderedArrays: true, unorderedObjects: false };
const RARE_CHANGES = {
  excludeValues: true,
  unorderedSets: false,
  respectFunctionNames: false,
  respectFunctionProperties: false,
};

const EXCLUDED_VALUES: Loss = {
  what: "an object's values are left out",
  affects: (part) => tagOf(part) === 'Object' && Object.keys(part as object).length > 0,
};

export const objectHash: Scheme = {
  name: 'object-hash',
  language: 'JavaScript',
  description: 'The object-hash package, which by default uses SHA-1',
  algorithm: 'sha1',
  options: Object.fromEntries(
    [...Object.keys(COMMON_CHANGES), ...Object.keys(RARE_CHANGES), 'ignoreUnknown'].map((name) => [name, BOOLEAN]),
  ),
  optionNames: { algorithm: 'algorithm', encoding: 'encoding' },
  write(value, options) {
    // The library hashes a Buffer as bytes, which its own "passthrough" algorithm would decode as text.
    const parts: (string | Buffer)[] = [];
    (require('object-hash') as Library).writeToStream(value, options, { write: (part) => parts.push(part) });
    if (parts.every((part) => typeof part === 'string')) return parts.join('');
    return Buffer.concat(parts.map((part) => Buffer.from(part)));
  },
  losses: ({ unorderedArrays, excludeValues }) =>
    excludeValues ? [EXCLUDED_VALUES] : [...(unorderedArrays ? [SWAPPED_POSITION] : []), LONE_SURROGATE],
  // The library's time is quadratic in the number of objects, so not all 128 settings can be tried either.
  isSlow: true,
  commonOptions: switchings(COMMON_CHANGES),
  rareOptions: () =>
    switchings({ ...COMMON_CHANGES, ...RARE_CHANGES }).filter((options) => {
      const names = Object.keys(options);
      return names.length <= 2 && names.some((name) => name in RARE_CHANGES);
    }),
  code({ schemeOptions, algorithm, encoding }) {
    const isKnown = encoding !== 'base64url';
    const options = {
      ...schemeOptions,
      algorithm: unless(algorithm, 'sha1'),
      encoding: isKnown ? unless(encoding, 'hex') : 'buffer',
    };
    return `require('object-hash')(${argumentsCode(['value'], options)})${isKnown ? '' : `.toString('${encoding}')`}`;
  },
};
