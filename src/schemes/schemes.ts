import { canonical, jsonStringify, objectSha, stableStringify, text } from './each/json';
import { latLng } from './each/lat-lng';
import { nodeObjectHash } from './each/node-object-hash';
import { objectHash } from './each/object-hash';
import { paramToString } from './each/param-to-string';
import type { SchemeName } from './options';
import type { Scheme } from './scheme';

export const SCHEMES: readonly Scheme[] = [
  canonical,
  stableStringify,
  jsonStringify,
  nodeObjectHash,
  objectSha,
  objectHash,
  paramToString,
  latLng,
  text,
];

export function schemeNamed(name: SchemeName): Scheme {
  return SCHEMES.find((scheme) => scheme.name === name)!;
}
