import { cleans } from './cleaning';
import { argumentsCode, unless } from './code';
import { holdsLongInteger } from './long-integers';
import { DEFAULT_RECIPE, type Recipe } from './recipe';
import { schemeNamed } from './schemes';
import type { Subject } from './subject';

const REFUSED_BY_NODE = ['md4', 'whirlpool'];

/**
 * A JavaScript expression that gives the subject's hash, from `value`, or from its source `text` where that holds more.
 * It uses the scheme's own library if it can, and otherwise this package.
 */
export function reproduce(subject: Subject, recipe: Recipe): string {
  const { scheme: name, schemeOptions, algorithm, encoding, cleaning } = recipe;
  const scheme = schemeNamed(name);
  const ownCode = !cleans(cleaning) && !REFUSED_BY_NODE.includes(algorithm) && scheme.code?.(recipe);
  if (ownCode) return ownCode;

  const needsDigits = name === 'canonical' && subject.kind === 'json' && holdsLongInteger(subject.tape, subject.token);
  const takesText = name === 'text' || needsDigits;
  const args = argumentsCode([takesText ? 'text' : 'value'], {
    scheme: unless(name, DEFAULT_RECIPE.scheme),
    schemeOptions: Object.keys(schemeOptions).length > 0 ? schemeOptions : undefined,
    algorithm: unless(algorithm, scheme.algorithm ?? DEFAULT_RECIPE.algorithm),
    encoding: unless(encoding, DEFAULT_RECIPE.encoding),
    ...cleaning,
  });
  return `require('data-fingerprint').${takesText ? 'fingerprintText' : 'fingerprint'}(${args})`;
}
