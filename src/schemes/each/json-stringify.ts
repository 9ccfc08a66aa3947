import { digestCode } from '../code';
import { STRINGIFY_LOSSES } from '../losses';
import type { Scheme } from '../scheme';

export const jsonStringify: Scheme = {
  name: 'json-stringify',
  description: 'JSON.stringify, with keys in the order given',
  options: {
    space: {
      expected: 'a number of spaces or a string to indent with',
      accepts: (space) => Number.isInteger(space) || typeof space === 'string',
    },
  },
  usesToJson: true,
  write: (value, { space }) => JSON.stringify(value, null, space as number | string | undefined),
  losses: () => STRINGIFY_LOSSES,
  commonOptions: [{ space: 2 }, { space: 4 }, { space: '\t' }],
  code(settings) {
    const { space } = settings.schemeOptions;
    return digestCode(`JSON.stringify(value${space ? `, null, ${JSON.stringify(space)}` : ''})`, settings);
  },
};
