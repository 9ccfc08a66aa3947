import { InputError } from '../base/errors';
import { Char } from '../json/ascii';
import { encode, parse } from '../json/parse';
import { Scanner } from '../json/scanner';
import { ROOT, type Tape, isString } from '../json/tape';
import { parseLiteral } from './literal/literal';
import { parsePythonLiteral } from './literal/python';
import { PYTHON, isScriptLanguage } from './literal/syntax';
import type { Subject } from './subject';

const LOOKS_LIKE_A_VALUE = /^\s*([[{]|new\s)/;

/**
 * What a selection holds: JSON, else a literal if the language is JavaScript, TypeScript or Python, else text. `kind` says
 * which. A `"key": value` member stands for its value, and a comma may follow.
 */
export function readSelection(text: string, languageId: string): Subject {
  const bytes = encode(text);
  const tape = readMember(bytes);
  const json = tape && ({ kind: 'json', tape, token: ROOT, text } as const);
  try {
    // Python reads some JSON in its own way, such as the escape `\/`.
    if (languageId === PYTHON) return parsePythonLiteral(text);
    if (json) return json;
    if (isScriptLanguage(languageId)) return parseLiteral(text, languageId);
    return { kind: 'json', tape: parse(bytes), token: ROOT, text };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (json) return json;
    const { reason, place } = error;
    return LOOKS_LIKE_A_VALUE.test(text) ? { kind: 'text', text, reason, place } : { kind: 'text', text };
  }
}

function readMember(bytes: Buffer): Tape | undefined {
  const scanner = new Scanner();
  scanner.bytes = bytes;
  const afterValueAt = (offset: number): number => {
    const start = scanner.skipBlank(offset);
    const end = start < 0 ? start : scanner.scan(start);
    return end < 0 ? end : scanner.skipBlank(end);
  };
  let end = afterValueAt(0);
  if (bytes[end] === Char.Colon && isString(scanner.tape.kind(ROOT))) end = afterValueAt(end + 1);
  if (bytes[end] === Char.Comma) end = scanner.skipBlank(end + 1);
  return end === bytes.length ? scanner.tape : undefined;
}
