import { Literal, sameBytes } from '../json/bytes';
import { Kind, NONE, type Tape, type Token } from '../json/tape';
import { type Feature, invalidAt } from './feature';
import { namesOf } from './value-writer';

/** A list of property names. Most features of a file have the same one, so work on names is done once a list. */
export interface NameList {
  names: string[];
  /** The keys as they were written, one after another. */
  written: Literal;
}

const NO_NAMES: NameList = { names: [], written: new Literal('') };
const MOST_LISTS = 2000;

/** The properties of the feature last read: their names, and the token of each value. */
export class Members {
  nameList = NO_NAMES;
  readonly values: Token[] = [];
  private feature: Feature | undefined;
  private readonly lists = new Map<string, NameList>();

  /** Throws `InvalidFeature`. */
  read(feature: Feature): this {
    if (feature === this.feature) return this;
    const { tape, properties } = feature;
    this.feature = undefined;
    if (properties !== NONE && tape.kind(properties) === Kind.Object) {
      if (!this.readSameNames(tape, properties)) this.readOtherNames(tape, properties);
    } else if (properties === NONE || isNothing(tape, properties)) {
      this.nameList = NO_NAMES;
    } else {
      throw invalidAt(tape, properties, 'properties must be an object or null');
    }
    this.feature = feature;
    return this;
  }

  private readSameNames(tape: Tape, object: Token): boolean {
    const { written } = this.nameList;
    let offset = 0;
    let count = 0;
    for (let key = tape.first(object), stop = tape.next(object); key < stop; key = tape.nextKey(key)) {
      const start = tape.start(key);
      const length = tape.end(key) - start;
      if (offset + length > written.length || !sameBytes(tape.words, start, written.words, offset, length)) {
        return false;
      }
      offset += length;
      this.values[count++] = tape.valueAfter(key);
    }
    return offset === written.length;
  }

  private readOtherNames(tape: Tape, object: Token): void {
    const keys = tape.keys(object);
    const written = keys.map((key) => tape.text(key)).join('');
    let nameList = this.lists.get(written);
    if (!nameList) {
      if (this.lists.size === MOST_LISTS) this.lists.clear();
      nameList = { names: namesOf(tape, keys), written: new Literal(written) };
      this.lists.set(written, nameList);
    }
    this.nameList = nameList;
    keys.forEach((key, i) => (this.values[i] = tape.valueAfter(key)));
  }
}

/** PHP writes an empty object as `[]`. */
function isNothing(tape: Tape, token: Token): boolean {
  return tape.kind(token) === Kind.Null || (tape.kind(token) === Kind.Array && tape.isEmpty(token));
}
