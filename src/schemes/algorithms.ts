import { createHash, hash } from 'node:crypto';
import type { AlgorithmName, EncodingName } from './options';
import { type Hasher, PORTABLE_HASHERS } from './portable-hashers';

export interface Algorithm {
  name: AlgorithmName;
  alias?: string;
  /** As people write it. That of a broken algorithm says so. */
  description: string;
  digestBytes: number;
  /** Whether two inputs with one hash can be made on purpose. */
  isBroken?: boolean;
  /** Whether it is the one that a hash of its length nearly always comes from. */
  isUsual?: boolean;
}

export const ALGORITHMS: readonly Algorithm[] = [
  { name: 'sha256', description: 'SHA-256', digestBytes: 32, isUsual: true },
  { name: 'sha224', description: 'SHA-224', digestBytes: 28, isUsual: true },
  { name: 'sha384', description: 'SHA-384', digestBytes: 48, isUsual: true },
  { name: 'sha512', description: 'SHA-512', digestBytes: 64, isUsual: true },
  { name: 'sha3-224', description: 'SHA3-224', digestBytes: 28 },
  { name: 'sha3-256', description: 'SHA3-256', digestBytes: 32 },
  { name: 'sha3-384', description: 'SHA3-384', digestBytes: 48 },
  { name: 'sha3-512', description: 'SHA3-512', digestBytes: 64 },
  { name: 'blake2b512', alias: 'blake2b', description: 'BLAKE2b-512', digestBytes: 64 },
  { name: 'ripemd160', alias: 'rmd160', description: 'RIPEMD-160', digestBytes: 20 },
  { name: 'whirlpool', description: 'Whirlpool', digestBytes: 64 },
  { name: 'sha1', description: 'SHA-1 (broken)', digestBytes: 20, isBroken: true, isUsual: true },
  { name: 'md5', description: 'MD5 (broken)', digestBytes: 16, isBroken: true, isUsual: true },
  { name: 'md4', description: 'MD4 (broken)', digestBytes: 16, isBroken: true },
];

export function algorithmNamed(name: AlgorithmName): Algorithm {
  return ALGORITHMS.find((algorithm) => algorithm.name === name)!;
}

const natives = new Map<AlgorithmName, boolean>();

function isNative(name: AlgorithmName): boolean {
  if (!natives.has(name)) {
    try {
      createHash(name);
      natives.set(name, true);
    } catch {
      natives.set(name, false);
    }
  }
  return natives.get(name)!;
}

export function createHasher(name: AlgorithmName): Hasher {
  const portable = PORTABLE_HASHERS[name];
  return portable && !isNative(name) ? portable() : createHash(name);
}

export function digest(content: string | Uint8Array, algorithm: AlgorithmName, encoding: EncodingName): string {
  // One call is quicker than making a hasher, which tells when every value of a file is hashed.
  if (!(algorithm in PORTABLE_HASHERS) || isNative(algorithm)) return hash(algorithm, content, encoding);
  const hasher = createHasher(algorithm);
  hasher.update(typeof content === 'string' ? Buffer.from(content) : content);
  return Buffer.from(hasher.digest()).toString(encoding);
}

/** Like `digest`, for input of any size. */
export async function digestChunks(
  chunks: AsyncIterable<Uint8Array>,
  algorithm: AlgorithmName,
  encoding: EncodingName,
): Promise<string> {
  const hasher = createHasher(algorithm);
  for await (const chunk of chunks) hasher.update(chunk);
  return Buffer.from(hasher.digest()).toString(encoding);
}
