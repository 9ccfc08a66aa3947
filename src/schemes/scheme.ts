import type { OptionChecks } from '../base/options';
import type { Loss } from './losses';
import type { AlgorithmName, EncodingName, SchemeName, SchemeOptions } from './options';

/** What is hashed: text as UTF-8, or bytes. */
export type Content = string | Uint8Array;

export interface Settings {
  schemeOptions: SchemeOptions;
  algorithm: AlgorithmName;
  encoding: EncodingName;
}

/** One way to turn a value into the text that is hashed. */
export interface Scheme {
  name: SchemeName;
  description: string;
  /** Its library's own algorithm, where that is not SHA-256. */
  algorithm?: AlgorithmName;
  options?: OptionChecks;
  /** What its library calls these two, so that a backend's options can be pasted whole. */
  optionNames?: { algorithm: string; encoding: string };
  usesToJson?: boolean;
  /** The cleaning that makes no sense before it, and why. */
  refuses?: { cleaning: string[]; because: string };
  write(value: unknown, options: SchemeOptions): Content;
  losses?(options: SchemeOptions): Loss[];
  /** Whether `identify` should leave it until the other schemes have failed. */
  isSlow?: boolean;
  /** Options for `identify` to try after none at all. */
  commonOptions?: SchemeOptions[];
  /** Options for `identify` to try on this value when all else has failed. */
  rareOptions?(value: unknown): SchemeOptions[];
  /** JavaScript that hashes `value` without this package, where there is any. */
  code?(settings: Settings): string | undefined;
}
