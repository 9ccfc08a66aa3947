// Values here are JSON text, as the properties hash has them.

/** A way that a tool writes the values of a whole field anew, and that keeps their meaning. */
export interface Spelling {
  /** Such as "numbers as text". */
  words: string;
  /** Tells it from other spellings with the same words. */
  detail?: string;
  /** Whether a tool that spelled so could have written this value. One that could not speaks against it. */
  fits(value: string): boolean;
  /** Spellings of one family exclude each other, as the two orders of day and month do. */
  family?: string;
  /** It could hide a real edit, so that some value must show it, and it is not enough that none speaks against it. */
  needsEvidence?: boolean;
  /** Writes any value of the source so. Nothing where it does not apply. */
  write?(old: string): string | undefined;
}

export function textIn(value: string): string {
  if (!isText(value)) return value;
  return value.includes('\\') ? (JSON.parse(value) as string) : value.slice(1, -1);
}

export function isText(value: string): boolean {
  return value.startsWith('"');
}
