import { SaxesParser } from 'saxes';
import { peek } from '../base/chunks';
import { InputError } from '../base/errors';
import { printable } from '../base/plain-text';
import { toUtf8 } from '../json/decode';
import { MAX_DEPTH, MAX_VALUE_BYTES, TOO_DEEP, TOO_LARGE } from '../json/limits';
import type { OpenOptions } from './options';
import { checkedText, decodedText, transcoded } from './text';

export interface Element {
  /** Without its prefix. */
  name: string;
  /** The prefix of its namespace, where that is not the default one. */
  prefix: string;
  attributes: Record<string, string>;
  children: Element[];
  text: string;
  /** The part of its text that is in CDATA sections. */
  cdata: string;
  /** How much of its parent's text comes before it. */
  textBefore: number;
  line: number;
  parent?: Element;
}

const LONGEST_DECLARATION = 200;
/** As many as fit in the memory that one feature may take. */
const MOST_HELD_ELEMENTS = 1_500_000;

export function childOf(element: Element | undefined, name: string): Element | undefined {
  return element?.children.find((child) => child.name === name);
}

export function childElements(element: Element | undefined, name: string): Element[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}

/** An element's text, with any elements within written out again, such as HTML that was left unescaped. */
export function elementText(element: Element | undefined): string {
  if (!element) return '';
  const { text, children } = element;
  const pieces = children.map((child, index) => {
    const attributes = Object.entries(child.attributes).map(([name, value]) => ` ${name}="${value}"`);
    const before = text.slice(index === 0 ? 0 : children[index - 1].textBefore, child.textBefore);
    return `${before}<${child.name}${attributes.join('')}>${elementText(child)}</${child.name}>`;
  });
  return pieces.join('') + text.slice(children.at(-1)?.textBefore ?? 0);
}

/** An element's text without the indentation that a writer has laid around it. */
export function contentOf(element: Element | undefined): string {
  const text = elementText(element);
  const trimmed = text.trim();
  if (!element || trimmed === text) return text;
  if (element.cdata !== '' && element.cdata.trim() === trimmed) return element.cdata;
  const isOnItsOwnLines = /^[ \t]*\n/.test(text) && text.slice(text.trimEnd().length).includes('\n');
  return isOnItsOwnLines ? trimmed : text;
}

/**
 * Gives the elements that are wanted, by their names and their parents, as they close, in batches, and holds on to none of them. The parser
 * knows only XML's own five entities and never reads a DTD, so nothing is fetched or expanded.
 */
export async function* elementsWhere(
  isWanted: (element: Element) => boolean,
  bytes: AsyncIterable<Buffer>,
  options: OpenOptions,
): AsyncGenerator<Element[]> {
  const parser = new SaxesParser();
  const closed: Element[] = [];
  let open: Element | undefined;
  /** For each open element, whether it is wanted. */
  const wanted: boolean[] = [];
  let held = 0;
  let lastClosedAt = 0;
  let isAtEnd = false;
  const fail = (reason: string): never => {
    throw new InputError(reason, { line: parser.line, column: Math.max(1, parser.column) });
  };
  const addText = (text: string): void => {
    if (open) open.text += text;
  };

  parser.on('opentag', ({ name: tag, attributes }) => {
    if (wanted.length >= MAX_DEPTH) fail(TOO_DEEP);
    if (++held > MOST_HELD_ELEMENTS) fail(TOO_LARGE);
    const colon = tag.indexOf(':');
    const name = tag.slice(colon + 1);
    const prefix = tag.slice(0, Math.max(0, colon));
    const textBefore = open?.text.length ?? 0;
    const element = {
      name,
      prefix,
      attributes,
      children: [],
      text: '',
      cdata: '',
      textBefore,
      line: parser.line,
      parent: open,
    };
    wanted.push(isWanted(element));
    if (!wanted.at(-1)) open?.children.push(element);
    open = element;
  });
  parser.on('closetag', () => {
    if (wanted.pop() && open) {
      closed.push(open);
      // The blanks between them would add up.
      if (open.parent) open.parent.text = '';
      held = 0;
      lastClosedAt = parser.position;
    }
    open = open?.parent;
  });
  parser.on('text', addText);
  parser.on('cdata', (text) => {
    addText(text);
    if (open) open.cdata += text;
  });
  parser.on('error', (error) => fail(isAtEnd ? 'the XML ends early; is the file cut short?' : explain(error)));

  let isAtStart = true;
  for await (const text of checkedText(await asUtf8(bytes, options))) {
    if (isAtStart && text.trim() === '') continue;
    parser.write(isAtStart ? declarationFirst(text) : text);
    isAtStart = false;
    if (parser.position - lastClosedAt > MAX_VALUE_BYTES) fail(TOO_LARGE);
    yield closed.splice(0);
  }
  isAtEnd = true;
  parser.close();
}

/** XML allows nothing before its declaration, but people leave blank lines there. They move behind it. */
function declarationFirst(text: string): string {
  return text.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1');
}

function explain(error: Error): string {
  const cause = printable(error.message.replace(/^\d+:\d+: |\.$/g, ''));
  if (!cause.includes('entity')) return `the XML is broken: ${cause}`;
  return "an entity here is not one of XML's own, and others are never read; write the character itself, or & as &amp;";
}

async function asUtf8(bytes: AsyncIterable<Buffer>, options: OpenOptions): Promise<AsyncIterable<Buffer>> {
  const { head, chunks } = await peek(bytes, LONGEST_DECLARATION);
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)/.exec(
    head.toString('latin1', 0, LONGEST_DECLARATION),
  )?.[1];
  // Editors change a file's encoding and leave its declaration, so these are told by their bytes.
  if (options.encoding !== undefined || declared === undefined || /^(utf|us-ascii)/i.test(declared)) {
    return decodedText(chunks, options);
  }
  if (/^(iso-8859-1|latin1|windows-1252)$/i.test(declared)) return toUtf8(chunks, () => {});
  return transcoded(chunks, declared, 'that it names');
}
