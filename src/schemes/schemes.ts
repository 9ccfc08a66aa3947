import { canonical } from './each/canonical';
import { jsonStringify } from './each/json-stringify';
import { latLng } from './each/lat-lng';
import { nodeObjectHash } from './each/node-object-hash';
import { objectHash } from './each/object-hash';
import { objectSha } from './each/object-sha';
import { paramToString } from './each/param-to-string';
import { stableStringify } from './each/stable-stringify';
import { text } from './each/text';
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
