import { printable, shorten } from '../json/plain-text';

const LONGEST_QUOTE = 120;

/** A name as it is compared where letter case and the spelling of accents do not count. */
export function folded(name: string): string {
  return name.normalize().toLowerCase();
}

/** Text from a file, fit to stand in a message. */
export function quoted(text: string): string {
  return printable(JSON.stringify(shorten(text, LONGEST_QUOTE)));
}
