const PLAIN = /^[\w./:-]+$/;
/** What ends double quotes, or runs code within them, in PowerShell or a POSIX shell. */
const ACTS_IN_QUOTES = /["$`\u201c-\u201e]/;
/** What a POSIX shell changes within them besides: a history mark, and a backslash that escapes. */
const CHANGES_IN_POSIX = /!|\\(\\|\n|$)/;
/** `cmd` knows no single quotes, so these would act within them. */
const ACTS_IN_CMD = /[&|<>\n]/;

/**
 * A word of a command that the user is to paste. Double quotes are the only ones that `cmd`, PowerShell and POSIX shells
 * share. A word that they cannot hold is written for the platform's own shell, which on Windows is PowerShell.
 */
export function shellWord(word: string): string {
  if (PLAIN.test(word)) return word;
  if (process.platform === 'win32') return windowsWord(word);
  return ACTS_IN_QUOTES.test(word) || CHANGES_IN_POSIX.test(word) ? posixWord(word) : `"${word}"`;
}

function windowsWord(word: string): string {
  // A Windows program takes a backslash before a quote as an escape.
  if (!ACTS_IN_QUOTES.test(word)) return `"${word.replace(/\\+$/, '$&$&')}"`;
  return ACTS_IN_CMD.test(word) ? '"(type this value yourself)"' : `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}

/** A word for `sh`, which git runs its drivers with on every platform. */
export function posixWord(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Why a name in a list, which matches nothing, may not be what the user typed. */
export function shellHint(value: string): string | undefined {
  const isJoined = /\S \S/.test(value);
  const listHint = 'if that is several names, repeat the flag for each, as PowerShell turns a,b into "a b"';
  return pointerHint(value) ?? (isJoined ? listHint : undefined);
}

/** The same for a value that is no list, but may have been typed as a JSON Pointer. */
export function pointerHint(value: string): string | undefined {
  if (!/^[a-z]:[/\\]/i.test(value)) return undefined;
  return 'Git Bash rewrites a value that starts with "/" as a path; put MSYS_NO_PATHCONV=1 before the command';
}

/** A message, and after it the hint if there is one. */
export function withHint(message: string, hint: string | undefined): string {
  return hint === undefined ? message : `${message}; ${hint}`;
}
