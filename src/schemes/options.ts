export type SchemeName =
  | 'canonical'
  | 'stable-stringify'
  | 'json-stringify'
  | 'node-object-hash'
  | 'object-sha'
  | 'object-hash'
  | 'param-to-string'
  | 'lat-lng'
  | 'text';

export type AlgorithmName =
  | 'sha256'
  | 'sha224'
  | 'sha384'
  | 'sha512'
  | 'sha3-224'
  | 'sha3-256'
  | 'sha3-384'
  | 'sha3-512'
  | 'blake2b512'
  | 'ripemd160'
  | 'whirlpool'
  | 'sha1'
  | 'md5'
  | 'md4';

export type EncodingName = 'hex' | 'base64' | 'base64url' | 'binary';

/** A scheme's own options, named as its library names them. */
export type SchemeOptions = Readonly<Record<string, unknown>>;

/** What is done to a value before a scheme sees it. */
export interface CleaningOptions {
  /** Keeps only these. A key is one of the top object, or of each record in a top array; `/a/b` is a JSON Pointer. */
  pick?: readonly string[];
  /** Leaves these out. Keys and JSON Pointers, as for `pick`. */
  omit?: readonly string[];
  /** Sorts every array by the canonical text of its items. */
  sortArrays?: boolean;
  /** Makes scalars strings, so that `true`, `1` and `"1"` are alike, and so are `null` and `""`. */
  coerce?: boolean;
  /** Makes each run of white space in a string value one space, and trims the ends. */
  trim?: boolean;
  /** A version label. What is hashed is `[salt, value]`. */
  salt?: string;
}

export interface CanonicalizeOptions extends CleaningOptions {
  /** Default: `canonical`. */
  scheme?: SchemeName;
  schemeOptions?: SchemeOptions;
}

export interface FingerprintOptions extends CanonicalizeOptions {
  /** Default: the scheme's own, which is `sha256` for all but `object-hash`. */
  algorithm?: AlgorithmName;
  /** Default: `hex`. */
  encoding?: EncodingName;
}
