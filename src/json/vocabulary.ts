import { Kind, type Tape, type Token, isString } from './tape';

const LOWER_CASE_BIT = 0x20;

/** Recognises a few ASCII words on a tape without making strings of them. */
export class Vocabulary<Word extends string> {
  private readonly caseBit: number;
  private readonly byLength: ({ word: Word; codes: Uint8Array }[] | undefined)[] = [];

  constructor(
    private readonly words: readonly Word[],
    letterCase: 'exact case' | 'any case',
  ) {
    this.caseBit = letterCase === 'any case' ? LOWER_CASE_BIT : 0;
    for (const word of words) {
      const codes = Uint8Array.from(word, (letter) => letter.charCodeAt(0) | this.caseBit);
      (this.byLength[word.length] ??= []).push({ word, codes });
    }
  }

  find(tape: Tape, token: Token): Word | undefined {
    const kind = tape.kind(token);
    if (kind !== Kind.SimpleString) return isString(kind) ? this.findText(tape.string(token)) : undefined;
    const { bytes } = tape;
    const { caseBit, byLength } = this;
    const start = tape.start(token) + 1;
    const length = tape.end(token) - 1 - start;
    const candidates = length < byLength.length ? byLength[length] : undefined;
    if (!candidates) return undefined;
    for (let c = 0; c < candidates.length; c++) {
      const { word, codes } = candidates[c];
      let i = 0;
      while (i < length && (bytes[start + i] | caseBit) === codes[i]) i++;
      if (i === length) return word;
    }
    return undefined;
  }

  private findText(text: string): Word | undefined {
    return this.words.find((word) => (this.caseBit ? word.toLowerCase() === text.toLowerCase() : word === text));
  }
}
