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

const STRING_OR_MARK = /"[^"\\]*(?:\\.[^"\\]*)*"|[[{] ?[\]}]|[[{]|, ?|[\]}]/g;

/** JSON on one line with a member on each, for a diff. Unlike `indent`, it keeps the spaces that the text has. */
export function withLineBreaks(text: string): string {
  if (text.trimEnd().includes('\n') || !tryParse(text).tape) return text;
  let depth = 0;
  const newLine = (): string => `\n${'\t'.repeat(depth)}`;
  return text.replace(STRING_OR_MARK, (mark) => {
    if (mark.length > 1 && mark !== ', ') return mark;
    if (mark === '[' || mark === '{') depth++;
    if (mark !== ']' && mark !== '}') return mark + newLine();
    depth--;
    return newLine() + mark;
  });
}
