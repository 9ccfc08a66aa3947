// Each surface of the editor acts on some syntax. These keep anyone's text from being more than text there.
import * as vscode from 'vscode';
import { printable } from '../../base/plain-text';

const ZERO_WIDTH_SPACE = '\u200b';

/** For notifications, progress titles and prompts, which turn `[label](command:…)` into a link. */
export function withoutLinks(text: string): string {
  return printable(text).replaceAll('](', `]${ZERO_WIDTH_SPACE}(`);
}

/** For quick picks and the status bar, which turn `$(name)` into an icon. */
export function withoutIcons(text: string): string {
  return printable(text).replaceAll('$(', `$${ZERO_WIDTH_SPACE}(`);
}

/** For Markdown. Escaping all punctuation also stops bare addresses from becoming links. */
export function asMarkdown(text: string): string {
  return withoutIcons(text).replace(/[!-/:-@[-`{-~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Its texts are Markdown, so they must be our own words and never a file's. */
export interface CommandLink {
  title: string;
  before?: string;
  tooltip?: string;
  command: string;
  argument: unknown;
}

/** A row of links for a hover. It is the only trusted Markdown there, and holds nothing from a file but arguments. */
export function linkRow(links: CommandLink[]): vscode.MarkdownString {
  const row = new vscode.MarkdownString(links.map(link).join(' · '));
  row.isTrusted = { enabledCommands: links.map(({ command }) => command) };
  return row;
}

function link({ title, before = '', tooltip = title, command, argument }: CommandLink): string {
  // The editor decodes the query twice, and a bracket left as it is would end the link.
  const query = encodeURIComponent(JSON.stringify([argument]).replaceAll('%', '\\u0025'));
  return `${before}[${title}](command:${command}?${query.replaceAll('(', '%28').replaceAll(')', '%29')} "${tooltip}")`;
}
