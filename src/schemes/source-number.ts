import { transform } from './values';

/** A number that remembers how it was written. */
export class SourceNumber {
  /** So that it is not taken for an object with members. */
  readonly [Symbol.toStringTag] = 'SourceNumber';

  constructor(readonly text: string) {}

  toJSON(): number | bigint {
    const number = Number(this.text);
    return /^-?\d+$/.test(this.text) && !Number.isSafeInteger(number) ? BigInt(this.text) : number;
  }
}

/** A value from `sourceValue` as `toValue` would have given it. */
export function withPlainObjects(value: unknown): unknown {
  return transform(value, (part): unknown => {
    if (part instanceof SourceNumber) return part.toJSON();
    return part instanceof Map ? Object.fromEntries(part) : part;
  });
}
