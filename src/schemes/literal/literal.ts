import type { Node } from '@babel/types';
import { InputError } from '../../base/errors';
import type { LiteralSubject } from '../subject';
import { CONSTRUCTORS } from './constructors';
import { LITERAL_WORDS, LiteralReader } from './evaluate';
import { parseExpression, parseFile } from './syntax';

const MEMBER_KEY = /^\s*([\p{ID_Continue}$]+|'[^'\\\n]*'|"[^"\\\n]*")\s*:/u;
const ONLY_COMMENTS = /^(\s|\/\/.*(?!.)|\/\*((?!\*\/)[^])*\*\/)*$/;
const MOST_MARKS_TO_TRY = 16;

/** A literal in a source file. `start` and `end` are offsets in UTF-16 units. */
export interface FoundLiteral {
  subject: LiteralSubject;
  start: number;
  end: number;
}

/** Reads a text that is one literal. Throws an `InputError` with the place of anything that is not. */
export function parseLiteral(text: string, languageId = 'typescript'): LiteralSubject {
  return subjectOf(parseSelected(text, languageId), text, text);
}

/**
 * The innermost literal at an offset in a source file, if any. A key counts as part of its value. Throws an
 * `InputError` if the file cannot be parsed, or the literal holds code.
 */
export function literalAt(source: string, offset: number, languageId: string): FoundLiteral | undefined {
  let found: Node | undefined;
  let parent: Node | undefined;
  for (let node: Node | undefined = parseFile(source, languageId); node; node = childAt(node, offset)) {
    if (node.type === 'ObjectProperty' && offset < node.value.start!) offset = node.value.start!;
    // What is in a function or a type is no part of the literal around it.
    if (/Function|Method|^TS(?!As|Satisfies|TypeAssertion|NonNull)/.test(node.type)) found = undefined;
    if (node.type === 'TSLiteralType') break;
    const isPartOfFound = parent === found && (parent?.type === 'UnaryExpression' || parent?.type === 'NewExpression');
    if (startsLiteral(node) && !isPartOfFound) found = node;
    parent = node;
  }
  if (!found) return undefined;
  const [start, end] = [found.start!, found.end!];
  return { subject: subjectOf(found, source, source.slice(start, end)), start, end };
}

/** An expression that may end in `;` or `,`, or be the value of a `key: value` member. */
function parseSelected(text: string, languageId: string): Node {
  const member = MEMBER_KEY.exec(text)?.[0] ?? '';
  // Blanking what is no part of the value keeps every place as it was.
  const source = member.replace(/\S/g, ' ') + text.slice(member.length);
  // Only the parser knows which `;` or `,` is not in a string or a comment, so each near the end is tried.
  const marks = [...source.matchAll(/[;,]/g)].slice(-MOST_MARKS_TO_TRY);
  for (const { index } of marks.filter((mark) => ONLY_COMMENTS.test(source.slice(mark.index + 1)))) {
    try {
      return parseExpression(source.slice(0, index), languageId);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return parseExpression(source, languageId);
}

function subjectOf(node: Node, source: string, text: string): LiteralSubject {
  const reader = new LiteralReader(source);
  const value = reader.read(node);
  return { kind: 'literal', value, text, losses: [...reader.losses.values()] };
}

function startsLiteral(node: Node): boolean {
  switch (node.type) {
    case 'NewExpression':
      return node.callee.type === 'Identifier' && CONSTRUCTORS.has(node.callee.name);
    case 'UnaryExpression':
      return (node.operator === '-' || node.operator === '+') && startsLiteral(node.argument);
    case 'Identifier':
      return LITERAL_WORDS.has(node.name);
    default:
      return /^((Object|Array)Expression|(String|Numeric|BigInt|Boolean|Null|Template)Literal)$/.test(node.type);
  }
}

/** A cursor just after a node counts as in it, unless another starts there. */
function childAt(parent: Node, offset: number): Node | undefined {
  const children = (Object.values(parent) as unknown[]).flat().filter(isNode);
  const touching = children.filter((child) => child.start! <= offset && offset <= child.end!);
  return touching.find((child) => offset < child.end!) ?? touching[0];
}

function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'type' in value && 'start' in value;
}
