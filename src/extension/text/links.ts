import * as vscode from 'vscode';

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
