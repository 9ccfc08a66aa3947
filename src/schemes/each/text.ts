import { InputError } from '../../json/input-error';
import { CLEANING_CHECKS } from '../cleaning';
import { digestCode } from '../code';
import type { Scheme } from '../scheme';
import { tagOf } from '../values';

export const text: Scheme = {
  name: 'text',
  description: 'The bytes as they are, as sha256sum hashes them',
  refuses: { cleaning: Object.keys(CLEANING_CHECKS), because: 'it hashes the bytes as they are' },
  write(value) {
    if (typeof value === 'string') return value;
    if (tagOf(value) === 'Uint8Array') return value as Uint8Array;
    throw new InputError('the text scheme needs a string or a Uint8Array');
  },
  code: (settings) => digestCode('text', settings),
};
