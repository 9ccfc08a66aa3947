import { parseTree } from 'jsonc-parser';

/** What jsonc-parser makes of a text. Nothing if it finds an error. */
export function treeOf(text) {
  const errors = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  return errors.length === 0 ? tree : undefined;
}

/** A node's canonical text, straight from the rules. Nothing if it has a key twice or too large a number. */
export function canonicalOf(node, text) {
  if (node.type === 'number') {
    const typed = text.slice(node.offset, node.offset + node.length);
    if (/^-?\d+$/.test(typed)) return String(BigInt(typed));
    return Number.isFinite(node.value) ? JSON.stringify(node.value) : undefined;
  }
  if (node.type === 'array') {
    const items = node.children.map((item) => canonicalOf(item, text));
    return items.includes(undefined) ? undefined : `[${items}]`;
  }
  if (node.type !== 'object') return JSON.stringify(node.value);
  const members = new Map(node.children.map(({ children: [key, value] }) => [key.value, canonicalOf(value, text)]));
  if (members.size < node.children.length || [...members.values()].includes(undefined)) return undefined;
  return `{${[...members.keys()].sort().map((key) => `${JSON.stringify(key)}:${members.get(key)}`)}}`;
}

export function unlessThrown(attempt) {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
