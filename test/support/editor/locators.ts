import type { Locator } from 'playwright-core';

/** A string stands for the whole of a text; a pattern for any part of it. */
export type Label = string | RegExp;

export function wholly(label: Label): RegExp {
  return typeof label === 'string' ? new RegExp(`^\\s*${label.replace(/[^\w\s]/g, '\\$&')}\\s*$`) : label;
}

/** The rows of a list or tree that have this label. */
export function rowsLabelled(list: Locator, label: Label): Locator {
  return list.locator('.monaco-list-row', { has: list.page().locator('.label-name', { hasText: wholly(label) }) });
}

/** The text of each element as a person reads it, with ordinary spaces. */
export async function textsOf(elements: Locator): Promise<string[]> {
  return (await elements.allInnerTexts()).map((text) => text.replaceAll('\u00a0', ' ').trim());
}
