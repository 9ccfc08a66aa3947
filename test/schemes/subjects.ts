import { parse } from '../../src/json/parse';
import { ROOT } from '../../src/json/tape';
import { hashSubject } from '../../src/schemes/hash';
import { toRecipe } from '../../src/schemes/recipe';

export function jsonSubject(json) {
  return { kind: 'json', tape: parse(json), token: ROOT };
}

export function hashJson(json, options = {}) {
  return hashSubject(jsonSubject(json), toRecipe(options));
}
