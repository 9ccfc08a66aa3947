// Control characters drive terminals, and the bidirectional ones reorder the text around them.
const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** Someone's text as one line that can only be read, with anything that acts written as an escape. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function linesText(lines: string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}

export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

export function formatCount(count: number): string {
  // Not `toLocaleString`, whose first call costs more than the command line's whole start-up.
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** Single quotes keep text as text in POSIX shells and in PowerShell, which differ on how to write one within them. */
export function shellWord(word: string): string {
  if (/^[\w./:-]+$/.test(word)) return word;
  return `'${process.platform === 'win32' ? word.replace(/['\u2018-\u201b]/g, '$&$&') : word.replaceAll("'", "'\\''")}'`;
}
