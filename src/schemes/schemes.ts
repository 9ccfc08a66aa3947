import { go } from './backends/go';
import { jackson } from './backends/jackson';
import { jq } from './backends/jq';
import { php } from './backends/php';
import { postgres } from './backends/postgres';
import { python } from './backends/python';
import { ruby } from './backends/ruby';
import { serdeJson } from './backends/serde-json';
import { canonical, jsonStringify, objectSha, stableStringify, text } from './each/json';
import { latLng } from './each/lat-lng';
import { nodeObjectHash } from './each/node-object-hash';
import { objectHash } from './each/object-hash';
import { ohash } from './each/ohash';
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
  ohash,
  paramToString,
  latLng,
  python,
  php,
  go,
  jq,
  postgres,
  ruby,
  jackson,
  serdeJson,
  text,
];

export function schemeNamed(name: SchemeName): Scheme {
  return SCHEMES.find((scheme) => scheme.name === name)!;
}
