/** Single quotes keep text as text in POSIX shells and in PowerShell, which differ on how to write one within them. */
export function shellWord(word: string): string {
  if (/^[\w./:-]+$/.test(word)) return word;
  return `'${process.platform === 'win32' ? word.replace(/['\u2018-\u201b]/g, '$&$&') : word.replaceAll("'", "'\\''")}'`;
}

/** Why a name that matches nothing may not be what the user typed, where a shell is the likely cause. */
export function shellHint(value: string): string | undefined {
  if (/^[a-z]:[/\\]/i.test(value)) {
    return 'Git Bash rewrites a value that starts with "/" as a path; put MSYS_NO_PATHCONV=1 before the command';
  }
  if (!/\S \S/.test(value)) return undefined;
  return 'if that is several names, repeat the flag for each, as PowerShell turns a,b into "a b"';
}
