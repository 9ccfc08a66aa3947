import { cleans } from './cleaning';
import { argumentsCode } from './code';
import { holdsLongInteger } from './long-integers';
import { type Recipe, optionsOf } from './recipe';
import { schemeNamed } from './schemes';
import type { Subject } from './subject';

export interface Reproduction {
  language: string;
  /** A line that gives the hash from `value`, or from its source `text` where that holds more. */
  code: string;
}

const REFUSED_BY_NODE = ['md4', 'whirlpool'];

/** Uses the scheme's own language and library if it can, and otherwise this package. */
export function reproduce(subject: Subject, recipe: Recipe): Reproduction {
  const { scheme: name, algorithm, cleaning } = recipe;
  const { code, dialect, language = 'JavaScript' } = schemeNamed(name);
  const ownCode = !cleans(cleaning) && (dialect || !REFUSED_BY_NODE.includes(algorithm)) && code?.(recipe);
  if (ownCode) return { language, code: ownCode };

  const needsDigits = name === 'canonical' && subject.kind === 'json' && holdsLongInteger(subject.tape, subject.token);
  const takesText = name === 'text' || needsDigits || (dialect && subject.kind === 'json');
  const args = argumentsCode([takesText ? 'text' : 'value'], { ...optionsOf(recipe) });
  const call = `${takesText ? 'fingerprintText' : 'fingerprint'}(${args})`;
  return { language: 'JavaScript', code: `require('data-fingerprint').${call}` };
}
