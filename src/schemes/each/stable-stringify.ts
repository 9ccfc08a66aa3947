import { argumentsCode, digestCode } from '../code';
import { STRINGIFY_LOSSES } from '../losses';
import type { Scheme } from '../scheme';
import { BOOLEAN } from '../validate';

type Stringify = (value: unknown, options: object) => string;

export const stableStringify: Scheme = {
  name: 'stable-stringify',
  description: 'The fast-json-stable-stringify package',
  options: { cycles: BOOLEAN },
  usesToJson: true,
  write: (value, options) => (require('fast-json-stable-stringify') as Stringify)(value, options),
  losses: () => STRINGIFY_LOSSES,
  code: (settings) =>
    digestCode(`require('fast-json-stable-stringify')(${argumentsCode(['value'], settings.schemeOptions)})`, settings),
};
