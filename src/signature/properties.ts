import { Char } from '../json/ascii';
import { ByteWriter } from '../json/bytes';
import { type Digest, sha256Digest } from '../json/digest';
import { NONE, ROOT, type Tape, type Token, isString } from '../json/tape';
import type { Feature } from './feature';
import { type FieldPlace, type FieldPlan, type Schema, fieldPlanner } from './field-plan';
import { readCell } from './field-types';
import { Members, type NameList } from './members';
import type { Rules } from './rules';
import { ValueWriter } from './value-writer';

export const NO_PROPERTIES = sha256Digest('{}');

export interface PropertiesOptions {
  /** The source to check against. Without one, a feature's own names are its fields. */
  schema?: Schema;
  /** Given for a format with no types: cells are read as these. */
  cellTypes?: Schema['types'];
  /** Shared between hashers, so that a feature's names are read once. */
  members?: Members;
}

/** What a match had to forgive in a feature's property names. */
export interface Forgiven {
  extra: string[];
  /** The feature's name, and the source's. */
  renamed: [string, string][];
}

/** Properties hashes under one source's rules. It remembers the last feature. Methods throw `InvalidFeature`. */
export class PropertiesHasher {
  private readonly out = new ByteWriter();
  private readonly values: ValueWriter;
  private readonly members: Members;
  private readonly makePlan: (names: string[]) => FieldPlan;
  private readonly plans = new WeakMap<NameList, FieldPlan>();
  private planned: { nameList: NameList; plan: FieldPlan } | undefined;
  private feature: Feature | undefined;
  private lastHash = NO_PROPERTIES;

  constructor(
    private readonly rules: Rules,
    { schema, cellTypes, members = new Members() }: PropertiesOptions = {},
  ) {
    this.values = new ValueWriter(this.out, rules);
    this.members = members;
    this.makePlan = fieldPlanner(rules, schema, cellTypes);
  }

  text(feature: Feature): string {
    return this.write(feature).toString();
  }

  hash(feature: Feature): Digest {
    if (feature !== this.feature) {
      const text = this.write(feature);
      this.lastHash = text.length === '{}'.length ? NO_PROPERTIES : text.digest();
      this.feature = feature;
    }
    return this.lastHash;
  }

  /** The value of the id field as text, or `null`. */
  id(feature: Feature): string | null {
    if (this.rules.idField === null) return null;
    const { tape } = feature;
    const { idPlace } = this.planFor(feature);
    const member = idPlace && this.memberFor(tape, idPlace);
    if (!idPlace || member === undefined) return this.rules.idField === 'id' ? this.idMember(feature) : null;
    const value = this.members.values[member];
    const cell = typedCell(tape, value, idPlace);
    return cell ? this.values.textOf(cell, ROOT) : this.values.textOf(tape, value);
  }

  /** The feature's own `id` member as text, or `null`. */
  idMember({ tape, id }: Feature): string | null {
    return id !== NONE && this.values.hasValue(tape, id) ? this.values.textOf(tape, id) : null;
  }

  /** For each of the source's names that the feature has, the name that it has it under. */
  writtenNames(feature: Feature): Map<string, string> {
    const { places } = this.planFor(feature);
    const { names } = this.members.nameList;
    const memberOf = (place: FieldPlace): number =>
      this.memberFor(feature.tape, place) ?? place.own ?? place.renamed[0];
    return new Map(places.map((place) => [place.name, names[memberOf(place)]]));
  }

  forgiven(feature: Feature): Forgiven | undefined {
    const { tape } = feature;
    const { places, extras } = this.planFor(feature);
    const { names } = this.members.nameList;
    if (extras.length === 0 && places.every(hasNoOtherName)) return undefined;
    const extra = [...extras];
    const renamed: Forgiven['renamed'] = [];
    for (const place of places) {
      for (const other of place.renamed) {
        if (other === this.memberFor(tape, place)) renamed.push([names[other], place.name]);
        else extra.push(other);
      }
    }
    return { extra: extra.filter((member) => this.hasValue(tape, member)).map((member) => names[member]), renamed };
  }

  private write(feature: Feature): ByteWriter {
    const { out } = this;
    const { tape } = feature;
    const { places } = this.planFor(feature);
    out.length = 0;
    out.byte(Char.OpenBrace);
    for (let i = 0; i < places.length; i++) {
      const place = places[i];
      const member = place.isHashed ? this.memberFor(tape, place) : undefined;
      if (member === undefined) continue;
      const value = this.members.values[member];
      const cell = typedCell(tape, value, place);
      if (cell && !this.values.hasValue(cell, ROOT)) continue;
      if (out.length > 1) out.byte(Char.Comma);
      out.literal(place.label);
      this.values.write(cell ?? tape, cell ? ROOT : value);
    }
    out.byte(Char.CloseBrace);
    return out;
  }

  /** The member that gives a place its value: its own, or else the only renamed one that has a value. */
  private memberFor(tape: Tape, { own, renamed }: FieldPlace): number | undefined {
    if (own !== undefined && this.hasValue(tape, own)) return own;
    let found: number | undefined;
    for (let i = 0; i < renamed.length; i++) {
      if (!this.hasValue(tape, renamed[i])) continue;
      if (found !== undefined) return undefined;
      found = renamed[i];
    }
    return found;
  }

  private hasValue(tape: Tape, member: number): boolean {
    return this.values.hasValue(tape, this.members.values[member]);
  }

  private planFor(feature: Feature): FieldPlan {
    const { nameList } = this.members.read(feature);
    if (nameList !== this.planned?.nameList) {
      const plan = this.plans.get(nameList) ?? this.makePlan(nameList.names);
      this.plans.set(nameList, plan);
      this.planned = { nameList, plan };
    }
    return this.planned.plan;
  }
}

function hasNoOtherName(place: FieldPlace): boolean {
  return place.renamed.length === 0;
}

function typedCell(tape: Tape, value: Token, { type }: FieldPlace): Tape | undefined {
  return type !== 'text' && isString(tape.kind(value)) ? readCell(tape.string(value), type) : undefined;
}
