import { idMemberFields } from './field-plan';
import { Char } from '../json/ascii';
import { ByteWriter } from '../json/bytes';
import { type Digest, sha256Digest } from '../json/digest';
import { NONE, ROOT, type Tape, type Token, isString } from '../json/tape';
import type { Feature } from './feature';
import { type FieldPlace, type FieldPlan, type Schema, fieldPlanner, withEachCellType } from './field-plan';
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
  /** Whether `id` members are mere row numbers, which stand for no field. */
  numbersRows?: boolean;
  /** Shared between hashers, so that a feature's names are read once. */
  members?: Members;
  /** How well a properties hash fits the source for this feature, from 0 up. It settles what can be read two ways. */
  rate?: (feature: Feature, hash: Digest) => number;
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
  private readonly idMemberFields: string[];
  /** For each list of names, the plain reading and then any others. */
  private readonly plans = new WeakMap<NameList, FieldPlan[]>();
  private planned: { nameList: NameList; plans: FieldPlan[] } | undefined;
  private chosen: { feature: Feature; plan: FieldPlan } | undefined;
  private feature: Feature | undefined;
  private lastHash = NO_PROPERTIES;

  constructor(
    private readonly rules: Rules,
    private readonly options: PropertiesOptions = {},
  ) {
    const { schema, cellTypes, members = new Members() } = options;
    this.values = new ValueWriter(this.out, rules);
    this.members = members;
    this.makePlan = fieldPlanner(rules, schema, cellTypes);
    this.idMemberFields = schema && !options.numbersRows ? idMemberFields(rules, schema) : [];
  }

  /** The pointers of `omitAt` that have left something out so far. */
  get pointersUsed(): ReadonlySet<string> {
    return this.values.pointersUsed;
  }

  text(feature: Feature): string {
    return this.write(feature.tape, this.planFor(feature)).toString();
  }

  hash(feature: Feature): Digest {
    if (feature !== this.feature) {
      this.lastHash = this.hashBy(feature.tape, this.planFor(feature));
      this.feature = feature;
    }
    return this.lastHash;
  }

  /** The value of the id field as text, or `null`. That of several fields is their list, as JSON. */
  id(feature: Feature): string | null {
    if (this.rules.idField === null) return null;
    const { idPlaces } = this.planFor(feature);
    if (idPlaces.length === 1) return this.idPart(feature, idPlaces[0]);
    const parts = idPlaces.map((place) => this.idPart(feature, place));
    return parts.every((part) => part === null) ? null : JSON.stringify(parts);
  }

  /** The feature's own `id` member as text, or `null`. */
  idMember({ tape, id }: Feature): string | null {
    return id !== NONE && this.values.hasValue(tape, id) ? this.values.textOf(tape, id) : null;
  }

  /** For each of the source's names that the feature has: the name that it has it under, and the value there. */
  written(feature: Feature): Map<string, { name: string; value: Token }> {
    const { places, names } = this.planFor(feature);
    return new Map(
      places.map((place) => {
        const member = this.memberFor(feature.tape, place) ?? place.own ?? place.renamed[0];
        return [place.name, { name: names[member], value: this.members.values[member] }];
      }),
    );
  }

  forgiven(feature: Feature): Forgiven | undefined {
    const { tape } = feature;
    const { places, extras, names } = this.planFor(feature);
    if (extras.length === 0 && places.every(hasNoOtherName)) return undefined;
    const others = [...extras];
    const renamed: Forgiven['renamed'] = [];
    for (const place of places) {
      for (const other of place.renamed) {
        if (other === this.memberFor(tape, place)) renamed.push([names[other], place.name]);
        else others.push(other);
      }
    }
    const extra = others.filter((member) => this.hasValue(tape, member)).map((member) => names[member]);
    return extra.length + renamed.length > 0 ? { extra, renamed } : undefined;
  }

  /** Visits each field that counts and is there, by the source's name, and then each extra one. `text` is as hashed. */
  eachValue(
    feature: Feature,
    visit: (name: string, text: string | undefined, value: Token, isExtra: boolean) => void,
  ): void {
    const { tape } = feature;
    const { places, extras, names } = this.planFor(feature);
    const textOf = (member: number | undefined, place?: FieldPlace): string | undefined => {
      this.out.length = 0;
      return member !== undefined && this.writeValue(tape, member, place) ? this.out.toString() : undefined;
    };
    for (const place of places) {
      const member = this.memberFor(tape, place);
      if (place.isHashed) {
        visit(place.name, textOf(member, place), member === undefined ? NONE : this.members.values[member], false);
      }
    }
    for (const member of extras) {
      visit(names[member], textOf(this.hasValue(tape, member) ? member : undefined), this.members.values[member], true);
    }
  }

  /** The field that the feature's `id` member is read as. */
  fieldOfIdMember(feature: Feature): string | undefined {
    const { names } = this.planFor(feature);
    return names === this.planned!.plans[0].names ? undefined : names.at(-1);
  }

  /** Whether the hash takes in any of the members with these names. */
  checksAnyOf(feature: Feature, written: string[]): boolean {
    const { places, names } = this.planFor(feature);
    return places.some((place) => {
      const member = place.isHashed ? this.memberFor(feature.tape, place) : undefined;
      return member !== undefined && written.includes(names[member]);
    });
  }

  private idPart(feature: Feature, place: FieldPlace): string | null {
    const member = this.memberFor(feature.tape, place);
    if (member === undefined) return place.name === 'id' ? this.idMember(feature) : null;
    const value = this.members.values[member];
    const cell = typedCell(feature.tape, value, place);
    return cell ? this.values.textOf(cell, ROOT) : this.values.textOf(feature.tape, value);
  }

  private hashBy(tape: Tape, plan: FieldPlan): Digest {
    const text = this.write(tape, plan);
    return text.length === '{}'.length ? NO_PROPERTIES : text.digest();
  }

  private write(tape: Tape, { places }: FieldPlan): ByteWriter {
    const { out } = this;
    out.length = 0;
    out.byte(Char.OpenBrace);
    for (let i = 0; i < places.length; i++) {
      const place = places[i];
      const member = place.isHashed ? this.memberFor(tape, place) : undefined;
      if (member === undefined) continue;
      const before = out.length;
      if (before > 1) out.byte(Char.Comma);
      out.literal(place.label);
      if (!this.writeValue(tape, member, place)) out.length = before;
    }
    out.byte(Char.CloseBrace);
    return out;
  }

  /** False, and nothing is written, for a cell that turns out to hold no value. */
  private writeValue(tape: Tape, member: number, place?: FieldPlace): boolean {
    const { values } = this;
    const value = this.members.values[member];
    const cell = place && typedCell(tape, value, place);
    if (cell && !values.hasValue(cell, ROOT)) return false;
    if (place && place.omissions.length > 0) values.writeWithout(cell ?? tape, cell ? ROOT : value, place.omissions);
    else values.write(cell ?? tape, cell ? ROOT : value);
    return true;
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
    const { nameList, values } = this.members.read(feature);
    if (nameList !== this.planned?.nameList) {
      const plans = this.plans.get(nameList) ?? this.plansFor(nameList.names);
      this.plans.set(nameList, plans);
      this.planned = { nameList, plans };
    }
    const { plans } = this.planned;
    if (plans.length === 1) return plans[0];
    values[nameList.names.length] = feature.id;
    if (feature !== this.chosen?.feature) this.chosen = { feature, plan: this.choose(feature, plans) };
    return this.chosen.plan;
  }

  private plansFor(names: string[]): FieldPlan[] {
    const plain = this.makePlan(names);
    if (!this.options.rate) return [plain];
    const withIdMember = this.idMemberFields.map((field) => this.makePlan([...names, field]));
    return [plain, ...withIdMember].flatMap(withEachCellType);
  }

  /** The reading that fits the source best. Where none fits, an `id` member still stands for an absent `id` field. */
  private choose(feature: Feature, plans: FieldPlan[]): FieldPlan {
    const [plain] = plans;
    const placeOfIdMember = ({ names }: FieldPlan): FieldPlace | undefined =>
      plain.places.find(({ name }) => name === names.at(-1));
    const fitting = plans.filter((plan) => {
      if (plan.names === plain.names) return true;
      const place = placeOfIdMember(plan);
      const isFree = !place || this.memberFor(feature.tape, place) === undefined;
      return isFree && feature.form === 'feature' && feature.id !== NONE;
    });
    if (fitting.length === 1) return plain;
    const rates = fitting.map((plan) => this.options.rate!(feature, this.hashBy(feature.tape, plan)));
    const best = Math.max(...rates);
    if (best > 0) return fitting[rates.indexOf(best)];
    const standsForId = (plan: FieldPlan): boolean =>
      plan.names !== plain.names && plan.names.at(-1)?.toLowerCase() === 'id' && !placeOfIdMember(plan);
    return fitting.find(standsForId) ?? plain;
  }
}

function hasNoOtherName(place: FieldPlace): boolean {
  return place.renamed.length === 0;
}

function typedCell(tape: Tape, value: Token, { type }: FieldPlace): Tape | undefined {
  return type !== 'text' && isString(tape.kind(value)) ? readCell(tape.string(value), type) : undefined;
}
