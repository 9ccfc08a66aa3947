import { InputError } from '../base/errors';
import { asBuffer } from '../json/bytes';
import { parse } from '../json/parse';
import { ROOT } from '../json/tape';
import { digest } from '../schemes/algorithms';
import { asText, subjectContent, valueContent } from '../schemes/hash';
import type { CanonicalizeOptions, FingerprintOptions } from '../schemes/options';
import { type Recipe, toRecipe } from '../schemes/recipe';
import { tagOf } from '../schemes/values';

export type {
  AlgorithmName,
  CanonicalizeOptions,
  CleaningOptions,
  EncodingName,
  FingerprintOptions,
  SchemeName,
  SchemeOptions,
} from '../schemes/options';

/**
 * The text that is hashed for a value. The default scheme honours `toJSON` and BigInt, and throws an `InputError` that
 * names the path of a cycle or of anything that JSON would flatten, such as a Map.
 */
export function canonicalize(value: unknown, options?: CanonicalizeOptions): string {
  return asText(valueContent(value, toRecipe(options)));
}

/** The hash of a value: by default, the SHA-256 of its canonical text, in hex. */
export function fingerprint(value: unknown, options?: FingerprintOptions): string {
  const recipe = toRecipe(options);
  return digest(valueContent(value, recipe), recipe.algorithm, recipe.encoding);
}

/** Like `canonicalize`, from JSON text or its UTF-8. The default scheme keeps long integers and refuses duplicate keys. */
export function canonicalizeText(json: string | Uint8Array, options?: CanonicalizeOptions): string {
  return asText(textContent(json, toRecipe(options)));
}

/** Like `fingerprint`, from JSON text or its UTF-8. */
export function fingerprintText(json: string | Uint8Array, options?: FingerprintOptions): string {
  const recipe = toRecipe(options);
  return digest(textContent(json, recipe), recipe.algorithm, recipe.encoding);
}

function textContent(json: string | Uint8Array, recipe: Recipe): string | Uint8Array {
  if (typeof json !== 'string' && tagOf(json) !== 'Uint8Array') {
    throw new InputError('JSON text must be a string or a Uint8Array; for a value, use fingerprint or canonicalize');
  }
  if (recipe.scheme === 'text') return json;
  return subjectContent({ kind: 'json', tape: parse(withoutByteOrderMark(json)), token: ROOT }, recipe);
}

/** `readFileSync` keeps the mark that Windows tools put at the start of a file. */
function withoutByteOrderMark(json: string | Uint8Array): string | Buffer {
  if (typeof json === 'string') return json.startsWith('\ufeff') ? json.slice(1) : json;
  const bytes = asBuffer(json);
  return bytes.toString('utf8', 0, 3) === '\ufeff' ? bytes.subarray(3) : bytes;
}
