import { parse } from '../../json/parse';
import { Kind, NONE, ROOT, type Token } from '../../json/tape';
import type { Feature } from '../../signature/feature';
import type { PropertiesHasher } from '../../signature/properties';

/** A property that counts and has a value. Both values are JSON text. */
export interface Field {
  /** As the source's rules make it: two values differ exactly when these do. */
  hashed: string;
  written: string;
}

/** By the source's name for each, in the order that the feature has them. */
export type Fields = Map<string, Field>;

/** The keys of a feature's properties, by their names in NFC. */
export function propertyKeys({ tape, properties }: Feature): Map<string, Token> {
  const keys = properties !== NONE && tape.kind(properties) === Kind.Object ? tape.keys(properties) : [];
  return new Map(keys.map((key) => [tape.string(key).normalize(), key]));
}

/** What is in a feature's properties hash. Throws `InvalidFeature`. */
export function fieldsOf(feature: Feature, hasher: PropertiesHasher): Fields {
  const { tape } = feature;
  const canonical = parse(hasher.text(feature));
  const writtenNames = hasher.writtenNames(feature);
  const keys = propertyKeys(feature);
  const found = canonical.keys(ROOT).map((hashedKey) => {
    const name = canonical.string(hashedKey);
    return { name, key: keys.get(writtenNames.get(name)!)!, hashed: canonical.text(canonical.valueAfter(hashedKey)) };
  });
  found.sort((a, b) => a.key - b.key);
  return new Map(found.map(({ name, key, hashed }) => [name, { hashed, written: tape.text(tape.valueAfter(key)) }]));
}

export function fieldsText(fields: Fields): string {
  return `{${Array.from(fields, ([name, { written }]) => `${JSON.stringify(name)}:${written}`).join()}}`;
}
