import { tryParse } from './parse';
import { Kind, ROOT, type Tape, type Token } from './tape';

/** JSON laid out to be read, with each value as it was written and each position on one line. */
export function indent(text: string): string {
  const { tape } = tryParse(text);
  return tape ? `${layOut(tape, ROOT, '\n')}\n` : text;
}

function layOut(tape: Tape, token: Token, newLine: string): string {
  const kind = tape.kind(token);
  if (kind !== Kind.Object && kind !== Kind.Array) return tape.text(token);
  const inner = `${newLine}  `;
  if (kind === Kind.Object) {
    const members = tape
      .keys(token)
      .map((key) => `${inner}${tape.text(key)}: ${layOut(tape, tape.valueAfter(key), inner)}`);
    return members.length === 0 ? '{}' : `{${members.join(',')}${newLine}}`;
  }
  const items = tape.items(token);
  const texts = items.map((item) => layOut(tape, item, inner));
  return items.every((item) => tape.isEmpty(item))
    ? `[${texts.join(', ')}]`
    : `[${inner}${texts.join(`,${inner}`)}${newLine}]`;
}
