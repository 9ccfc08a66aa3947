import { indent } from '../../json/indent';
import type { Feature } from '../../signature/feature';
import type { Signer } from '../../signature/signer';
import { type Fields, type Original, fieldsOf, fieldsText } from '../originals/original';

/**
 * A feature and its original as texts for a diff. Each holds only what is in its signature, in one order, so that a
 * ring that starts elsewhere or a renamed field is no difference.
 */
export function sideBySide(original: Original, feature: Feature, signer: Signer): [original: string, changed: string] {
  const own = fieldsOf(feature, signer.properties);
  const aligned: Fields = new Map();
  for (const name of new Set([...original.fields.keys(), ...own.keys()])) {
    const [old, now] = [original.fields.get(name), own.get(name)];
    if (now) aligned.set(name, old?.hashed === now.hashed ? old : now);
  }
  const textOf = (fields: Fields, side: Feature): string =>
    indent(`{"type":"Feature","properties":${fieldsText(fields)},"geometry":${signer.geometry.text(side)}}`);
  return [textOf(original.fields, original.feature), textOf(aligned, feature)];
}
