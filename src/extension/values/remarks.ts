import { InputError } from '../../base/errors';
import { shorten } from '../../base/plain-text';
import { type ExcerptHash, describeRegistration } from '../../documents/values/excerpt';
import { describeError, sentence } from '../messages';
import type { Services } from '../services';
import { type Picked, fromLine } from './picked';

const LONGEST_REMARK = 200;

/** What there is to say of a hash beyond its recipe, a sentence each. They can hold anyone's text. */
export async function remarksOn({ registries }: Services, picked: Picked, hashed: ExcerptHash): Promise<string[]> {
  const { kind, losses, fingerprint, unreadable } = hashed;
  const registry = await registries.for(picked.document.uri)?.ready();
  const why = unreadable && fromLine(picked.range.start.line, new InputError(unreadable.reason, unreadable.place));
  const remarks = [
    kind === 'text' ? 'This is not JSON, so it was hashed as text.' : undefined,
    why === undefined ? undefined : describeError(why),
    ...losses.map(sentence),
    registry && describeRegistration(registry.contents, fingerprint),
  ];
  return remarks.filter((remark) => remark !== undefined).map((remark) => shorten(remark, LONGEST_REMARK));
}
