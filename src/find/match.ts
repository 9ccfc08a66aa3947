/** Where in a file something has the hash. With no `line` or `pointer`, it is the file itself or a converted feature. */
export interface Match {
  /** Both count from 1, and the column in UTF-16 units. */
  line?: number;
  column?: number;
  /** In JSON Lines, it starts from the line's own value. */
  pointer?: string;
  /** What has the hash, such as `value, geometry hash`. It can hold anyone's text. */
  what: string;
}

/** Takes a file's text as it arrives, and gathers matches. */
export interface Finder {
  readonly matches: Match[];
  push(chunk: Buffer): void;
  end(): void;
}

/** In the order of the text, and with those at one place made one: a geometry's hash is often its fingerprint too. */
export function merged(matches: Match[]): Match[] {
  const result: Match[] = [];
  for (const match of matches.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0))) {
    const last = result.at(-1);
    const isSamePlace = match.column !== undefined && last?.line === match.line && last?.column === match.column;
    if (last && isSamePlace) last.what += `, ${match.what}`;
    else result.push({ ...match });
  }
  return result;
}
