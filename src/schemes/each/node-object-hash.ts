import { BOOLEAN, type OptionCheck, isRecord } from '../../base/options';
import { argumentsCode, unless } from '../code';
import { combinations, switchings } from '../combinations';
import { LONE_SURROGATE, type Loss, SWAPPED_POSITION } from '../losses';
import type { SchemeOptions } from '../options';
import type { Scheme } from '../scheme';
import { hasMethod, tagOf, visitParts } from '../values';

/** The types that each option can be set for, one by one. */
const TYPES = {
  sort: ['array', 'typedArray', 'object', 'set', 'map'],
  coerce: ['boolean', 'number', 'bigint', 'string', 'undefined', 'null', 'symbol', 'function', 'date', 'set'],
  trim: ['string', 'function'],
};

// The library tells an object's type by `constructor.name`, and falls back on `toString()` for any it does not know.
const OPAQUE_OBJECT: Loss = {
  what: 'an object with a "constructor" key, or of a class, is hashed without its contents',
  affects: (part) =>
    tagOf(part) === 'Object' &&
    (part as object).constructor?.name !== 'Object' &&
    (part as object).toString === Object.prototype.toString &&
    !hasMethod(part, 'toHashableString'),
};

export const nodeObjectHash: Scheme = {
  name: 'node-object-hash',
  language: 'JavaScript',
  description: 'The node-object-hash package, which by default sorts arrays and coerces types',
  options: {
    // Its typings allow `bigint` here, to no effect.
    sort: wholeOrPerType([...TYPES.sort, 'bigint']),
    coerce: wholeOrPerType(TYPES.coerce),
    trim: wholeOrPerType(TYPES.trim),
  },
  optionNames: { algorithm: 'alg', encoding: 'enc' },
  write(value, options) {
    const { hasher } = require('node-object-hash') as typeof import('node-object-hash');
    return hasher(options).sort(value);
  },
  losses({ sort = true }) {
    const sortsArrays = isRecord(sort) ? sort.array : sort;
    return [...(sortsArrays ? [SWAPPED_POSITION] : []), OPAQUE_OBJECT, LONE_SURROGATE];
  },
  commonOptions: switchings({ coerce: false, sort: false, trim: true }),
  rareOptions: perTypeOptions,
  code({ schemeOptions, algorithm, encoding }) {
    const options = { ...schemeOptions, alg: unless(algorithm, 'sha256'), enc: unless(encoding, 'hex') };
    return `require('node-object-hash').hasher(${argumentsCode([], options)}).hash(value)`;
  },
};

function wholeOrPerType(types: string[]): OptionCheck {
  return {
    expected: `true, false or an object such as {"${types[0]}":true}`,
    accepts: (value) => BOOLEAN.accepts(value) || isRecord(value),
    members: Object.fromEntries(types.map((type) => [type, BOOLEAN])),
  };
}

/** Every setting of the options for the types that the value holds. The others cannot change its hash. */
function perTypeOptions(value: unknown): SchemeOptions[] {
  const present = new Set<string>();
  let hasLooseSpace = false;
  visitParts(value, (part) => {
    hasLooseSpace ||= typeof part === 'function' || (typeof part === 'string' && /^ | $| {2}|[^\S ]/.test(part));
    if (!ArrayBuffer.isView(part)) present.add(tagOf(part).toLowerCase());
    else present.add('typedArray').add(tagOf(part).startsWith('Big') ? 'bigint' : 'number');
  });
  const settingsOf = (option: keyof typeof TYPES, usual: boolean): SchemeOptions[] => {
    const types = TYPES[option].filter((type) => present.has(type));
    const perType = switchings(Object.fromEntries(types.map((type) => [type, true])));
    return [!usual, ...perType].map((setting) => ({ [option]: setting }));
  };
  return combinations(
    settingsOf('sort', true),
    settingsOf('coerce', true),
    hasLooseSpace ? settingsOf('trim', false) : [],
  );
}
