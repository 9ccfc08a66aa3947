import fc from 'fast-check';
import { DEFAULT_RULES } from '../../src/signature/rules';
import { FORMAT_LINE, sha256 } from './support';

const hash = fc.nat(20).map((n) => sha256(String(n)));
const text = fc.oneof(fc.string({ unit: 'binary', maxLength: 5 }), fc.constantFrom('A-17', '"],["', '\\', '\ud800'));
const featureEntry = fc
  .tuple(hash, hash, fc.option(text), fc.array(hash, { maxLength: 3 }))
  .map(([geometry, properties, id, alternates]) => [geometry, properties, id, ...alternates]);
const unknown = fc.dictionary(fc.constantFrom('licence', 'x', '__proto__'), fc.jsonValue({ maxDepth: 1 }));
const FEATURE_MEMBERS = { fields: ['é', 'ref'].sort(), ignored: [], rules: DEFAULT_RULES, crs: 'OGC:CRS84' };

const source = fc.oneof(
  fc.record({ name: text, unknown, kind: fc.constant('features'), entries: fc.array(featureEntry, { maxLength: 5 }) }),
  fc.record({ name: text, unknown, kind: fc.constant('values'), entries: fc.array(fc.tuple(hash, fc.option(text))) }),
);

export const sources = fc
  .uniqueArray(source, { selector: ({ name }) => name, maxLength: 3 })
  .map((list) => list.toSorted((a, b) => (a.name < b.name ? -1 : 1)));

/** A registry's text, made without the code under test. `spell` writes one line's JSON. */
export function textOf(list, spell = (value) => JSON.stringify(value)) {
  const parts = list.map(({ name, kind, entries, unknown }) => {
    const lines = [...new Set(entries.map((entry) => JSON.stringify(entry)))].sort();
    const body = lines.map((line) => `${spell(JSON.parse(line))}\n`).join('');
    const members = kind === 'features' ? FEATURE_MEMBERS : {};
    return `${spell({ source: name, kind, count: lines.length, digest: sha256(body), ...members, ...unknown })}\n${body}`;
  });
  return `${spell(JSON.parse(FORMAT_LINE))}\n${parts.join('')}`;
}
