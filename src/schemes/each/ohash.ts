import { digestCode } from '../code';
import { LONE_SURROGATE } from '../losses';
import type { Scheme } from '../scheme';
import { isPlainObject } from '../values';

export const ohash: Scheme = {
  name: 'ohash',
  language: 'JavaScript',
  description: 'The ohash package, which by default writes base64url',
  encoding: 'base64url',
  write: (value) => (require('ohash') as typeof import('ohash')).serialize(value),
  losses: () => [
    LONE_SURROGATE,
    {
      what: 'a quote in a string, or a colon in a key, is not escaped, so another value could give the same text',
      affects(part) {
        if (typeof part === 'string') return /'[,\]}]/.test(part);
        return isPlainObject(part) && Object.keys(part).some((key) => /:.*,/s.test(key));
      },
    },
  ],
  code(settings) {
    const isDefault = settings.algorithm === 'sha256' && settings.encoding === 'base64url';
    return isDefault ? "require('ohash').hash(value)" : digestCode("require('ohash').serialize(value)", settings);
  },
};
