import { digestCode } from '../code';
import { STRINGIFY_LOSSES } from '../losses';
import type { Scheme } from '../scheme';
import { tagOf } from '../values';

export const objectSha: Scheme = {
  name: 'object-sha',
  description: 'The object-sha package, which writes objects as sorted pairs',
  write: (value) => (require('object-sha') as typeof import('object-sha')).hashable(value as object),
  losses: () => [...STRINGIFY_LOSSES, { what: 'a Date is hashed as []', affects: (part) => tagOf(part) === 'Date' }],
  code(settings) {
    const isDefault = settings.algorithm === 'sha256' && settings.encoding === 'hex';
    if (isDefault) return "await require('object-sha').digest(value)";
    return digestCode("require('object-sha').hashable(value)", settings);
  },
};
