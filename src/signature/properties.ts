import { Char } from '../json/ascii';
import { ByteWriter } from '../json/bytes';
import { type Digest, sha256Digest } from '../json/digest';
import { NONE, ROOT, type Tape, type Token, isString } from '../json/tape';
import type { Feature } from './feature';
import { type FieldPlan, type Schema, type Slot, fieldPlanner } from './field-plan';
import { readCell } from './field-types';
import { Members, type Shape } from './members';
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
  private readonly plans = new WeakMap<Shape, FieldPlan>();
  private planned: { shape: Shape; plan: FieldPlan } | undefined;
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
    const { idSlot } = this.planFor(feature);
    const member = idSlot && this.memberFor(tape, idSlot);
    if (!idSlot || member === undefined) return this.rules.idField === 'id' ? this.idMember(feature) : null;
    const value = this.members.values[member];
    const cell = typedCell(tape, value, idSlot);
    return cell ? this.values.textOf(cell, ROOT) : this.values.textOf(tape, value);
  }

  /** The feature's own `id` member as text, or `null`. */
  idMember({ tape, id }: Feature): string | null {
    return id !== NONE && this.values.hasValue(tape, id) ? this.values.textOf(tape, id) : null;
  }

  /** For each of the source's names that the feature has, the name that it has it under. */
  writtenNames(feature: Feature): Map<string, string> {
    const { slots } = this.planFor(feature);
    const { names } = this.members.shape;
    const memberOf = (slot: Slot): number => this.memberFor(feature.tape, slot) ?? slot.own ?? slot.claimants[0];
    return new Map(slots.map((slot) => [slot.name, names[memberOf(slot)]]));
  }

  forgiven(feature: Feature): Forgiven | undefined {
    const { tape } = feature;
    const { slots, strangers } = this.planFor(feature);
    const { names } = this.members.shape;
    if (strangers.length === 0 && slots.every(isUnclaimed)) return undefined;
    const extra = [...strangers];
    const renamed: Forgiven['renamed'] = [];
    for (const slot of slots) {
      for (const claimant of slot.claimants) {
        if (claimant === this.memberFor(tape, slot)) renamed.push([names[claimant], slot.name]);
        else extra.push(claimant);
      }
    }
    return { extra: extra.filter((member) => this.hasValue(tape, member)).map((member) => names[member]), renamed };
  }

  private write(feature: Feature): ByteWriter {
    const { out } = this;
    const { tape } = feature;
    const { slots } = this.planFor(feature);
    out.length = 0;
    out.byte(Char.OpenBrace);
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i];
      const member = slot.isHashed ? this.memberFor(tape, slot) : undefined;
      if (member === undefined) continue;
      const value = this.members.values[member];
      const cell = typedCell(tape, value, slot);
      if (cell && !this.values.hasValue(cell, ROOT)) continue;
      if (out.length > 1) out.byte(Char.Comma);
      out.literal(slot.label);
      this.values.write(cell ?? tape, cell ? ROOT : value);
    }
    out.byte(Char.CloseBrace);
    return out;
  }

  /** The member that gives a slot its value: its own, or else the only claimant that has one. */
  private memberFor(tape: Tape, { own, claimants }: Slot): number | undefined {
    if (own !== undefined && this.hasValue(tape, own)) return own;
    let found: number | undefined;
    for (let i = 0; i < claimants.length; i++) {
      if (!this.hasValue(tape, claimants[i])) continue;
      if (found !== undefined) return undefined;
      found = claimants[i];
    }
    return found;
  }

  private hasValue(tape: Tape, member: number): boolean {
    return this.values.hasValue(tape, this.members.values[member]);
  }

  private planFor(feature: Feature): FieldPlan {
    const { shape } = this.members.read(feature);
    if (shape !== this.planned?.shape) {
      const plan = this.plans.get(shape) ?? this.makePlan(shape.names);
      this.plans.set(shape, plan);
      this.planned = { shape, plan };
    }
    return this.planned.plan;
  }
}

function isUnclaimed(slot: Slot): boolean {
  return slot.claimants.length === 0;
}

function typedCell(tape: Tape, value: Token, { type }: Slot): Tape | undefined {
  return type !== 'text' && isString(tape.kind(value)) ? readCell(tape.string(value), type) : undefined;
}
