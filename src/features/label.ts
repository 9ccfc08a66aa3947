import { printable, shorten } from '../base/plain-text';
import { tryParse } from '../json/parse';
import { Kind, NONE, type Tape, type Token, isFiniteNumber, isString } from '../json/tape';
import { type Feature, featureOn } from '../signature/feature';

const LONGEST_LABEL = 60;

/** Field names that tell a person which feature this is, best first. */
const NAME_PATTERNS = [
  /^(name|title|label|nom|nombre|nome|naam)$/i,
  /^(full_?)?(name|title|label|address|addr)/i,
  /(name|title|label|address)$/i,
];
const ID_PATTERN = /^(id|ref|code|key|[a-z]*_?id)$/i;

/** One feature's text, read again for a closer look. Nothing if it is not JSON. */
export function featureFrom(text: string | Buffer): Feature | undefined {
  const { tape } = tryParse(text);
  return tape && featureOn(tape);
}

export function isNamingField(name: string): boolean {
  return ID_PATTERN.test(name) || NAME_PATTERNS.some((pattern) => pattern.test(name));
}

/** What to call a feature in a list: its name, else its id, else its first text, else its number. */
export function labelOf(feature: Feature | undefined, index: number, idField?: string | null): string {
  const label = feature && findLabel(feature, idField);
  return label === undefined
    ? `${feature?.form === 'record' ? 'Record' : 'Feature'} ${index}`
    : printable(shorten(label.replace(/\s+/g, ' '), LONGEST_LABEL));
}

function findLabel({ tape, properties, id }: Feature, idField?: string | null): string | undefined {
  const keys = properties !== NONE && tape.kind(properties) === Kind.Object ? tape.keys(properties) : [];
  const fields = keys
    .map((key) => ({ name: tape.string(key), token: tape.valueAfter(key), text: textOf(tape, tape.valueAfter(key)) }))
    .filter(({ text }) => text !== undefined);
  const named = (pattern: RegExp): string | undefined => fields.find(({ name }) => pattern.test(name))?.text;
  return (
    NAME_PATTERNS.map(named).find((text) => text !== undefined) ??
    fields.find(({ name }) => name === idField)?.text ??
    named(ID_PATTERN) ??
    (id === NONE ? undefined : textOf(tape, id)) ??
    fields.find(({ token }) => isString(tape.kind(token)))?.text
  );
}

function textOf(tape: Tape, token: Token): string | undefined {
  if (isFiniteNumber(tape.kind(token))) return tape.text(token);
  return isString(tape.kind(token)) ? tape.string(token).trim() || undefined : undefined;
}
