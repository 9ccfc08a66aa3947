// Each surface of the editor acts on some syntax. These keep anyone's text from being more than text there.
import { printable } from '../../json/plain-text';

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
