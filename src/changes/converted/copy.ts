import type { Feature } from '../../signature/feature';
import { SourceChecker } from '../../verdicts/source-checker';
import { Outline, outlineOf } from '../explain/outline';
import { type Field, Original, WrittenField } from '../originals/original';

/** A feature of a file, read under the rules of the source that it may be a copy from. */
export class Copy {
  /** The source's fields that it has, with or without a value. */
  readonly fields = new Map<string, Field | undefined>();
  /** The others, by its own names. */
  readonly extras = new Map<string, Field | undefined>();
  /** The one of `fields` that it has only as its `id` member, which may be no more than a row number. */
  readonly standIn: string | undefined;
  private ownOutline: Outline | undefined;

  constructor(
    readonly feature: Feature,
    readonly checker: SourceChecker,
  ) {
    checker.signer.properties.eachValue(feature, (name, text, token, isExtra) => {
      const field = text === undefined ? undefined : new WrittenField(name, text, feature.tape, token);
      (isExtra ? this.extras : this.fields).set(name, field);
    });
    this.standIn = checker.signer.properties.fieldOfIdMember(feature);
  }

  /** Whether one of the source's fields is among its properties, with or without a value. */
  has(name: string): boolean {
    return this.fields.has(name) && name !== this.standIn;
  }

  get outline(): Outline {
    return (this.ownOutline ??= outlineOf(this.feature));
  }

  get id(): string | null {
    return this.checker.signer.properties.id(this.feature);
  }

  /** Whatever their names. */
  get values(): string[] {
    return [...this.fields.values(), ...this.extras.values()].flatMap((field) => field?.hashed ?? []);
  }
}

/** A feature and its original, and how many of the file's features it stands for. */
export interface Pair {
  original: Original;
  copy: Copy;
  weight: number;
}

/** A feature's outline and its original's, and how many of the file's features it stands for. */
export interface OutlinePair {
  old: Outline;
  now: Outline;
  weight: number;
}

export function totalWeight(pairs: { weight: number }[]): number {
  return pairs.reduce((sum, { weight }) => sum + weight, 0);
}
