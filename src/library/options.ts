// A misspelt option is refused: `source` for `sources` would otherwise check against every source without a word.
import { BOOLEAN, OBJECT, type OptionChecks, STRING, STRINGS } from '../schemes/validate';

const READ: OptionChecks = {
  at: STRING,
  layer: STRING,
  longitude: STRING,
  latitude: STRING,
  wkt: STRING,
  mayRunPrograms: BOOLEAN,
  onWarning: { expected: 'a function', accepts: (value) => typeof value === 'function' },
  signal: OBJECT,
};

export const REGISTRY_OPTIONS: OptionChecks = { registry: STRING };
export const SIGN_OPTIONS: OptionChecks = { ...READ, rules: OBJECT };
export const VERIFY_OPTIONS: OptionChecks = { ...READ, ...REGISTRY_OPTIONS, sources: STRINGS };
export const REGISTER_OPTIONS: OptionChecks = {
  ...SIGN_OPTIONS,
  ...REGISTRY_OPTIONS,
  source: STRING,
  ifExists: { expected: '"replace" or "add"', accepts: (value) => value === 'replace' || value === 'add' },
  dropSignature: BOOLEAN,
};
