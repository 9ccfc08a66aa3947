/** Single quotes keep text as text in POSIX shells and in PowerShell, which differ on how to write one within them. */
export function shellWord(word: string): string {
  if (/^[\w./:-]+$/.test(word)) return word;
  return `'${process.platform === 'win32' ? word.replace(/['\u2018-\u201b]/g, '$&$&') : word.replaceAll("'", "'\\''")}'`;
}
