import { isSameCrs } from '../../crs/names';
import { CoordinateSystem } from '../../crs/system';
import { featureFrom } from '../../features/label';
import { plainGeometry } from '../../features/plain-geometry';
import type { Tape, Token } from '../../json/tape';
import type { FeatureSource } from '../../registry/source';
import type { Feature } from '../../signature/feature';
import { GeometryHasher, type GeometryRules } from '../../signature/geometry';
import { MAX_PRECISION } from '../../signature/rules';
import type { GeometryDifference, Move } from './difference-types';
import { Outline, outlineOf } from './outline';
import { moveOver, placedIn } from './units';
import { widestGap } from './widest-gap';

/** A feature, and the outline of its geometry. */
interface Outlined {
  feature: Feature;
  outline: Outline;
}

/** Says how geometries differ from their originals in one source. A near miss is named only once a hash confirms it. */
export class GeometryComparer {
  private readonly hashers = new Map<string, GeometryHasher>();

  constructor(
    private readonly source: Pick<FeatureSource, 'rules' | 'crs'>,
    private readonly crsDefinition?: string,
  ) {}

  /** For two valid features whose geometries are known not to be equal. `crs` is the changed one's. */
  differences(original: Feature, changed: Feature, crs: string): GeometryDifference[] {
    const [before, after] = [original, changed].map((feature) => ({ feature, outline: outlineOf(feature) }));
    const [old, now] = [before.outline, after.outline];
    const type: GeometryDifference[] = old.type === now.type ? [] : [{ kind: 'type', old: old.type, new: now.type }];
    if (old.type === null || now.type === null) return type;
    if (this.isSwapped(before, after)) return [{ kind: 'swapped' }];

    const system = placedIn(old, this.source.crs, this.crsDefinition);
    const isComparable = system?.isGeographic
      ? placedIn(now, crs)?.isGeographic
      : isSameCrs(crs, this.source.crs) && !placedIn(now, crs)?.isGeographic;
    const move = isComparable ? [this.move(old, now, system)] : [];
    const isInPlace = move.length === 0 || move[0].isSlight;
    const nearMisses = isInPlace && old.vertices === now.vertices ? this.nearMisses(before, after) : [];
    if (nearMisses.length > 0) return nearMisses;
    if (!isComparable) return [...type, { kind: 'other-crs' }];

    const moved = move[0].isNone ? [] : [move[0].difference];
    if (this.isRounded(before, after, move[0].width)) return [{ kind: 'rounded', decimals: now.decimals }, ...moved];
    const counts = (['parts', 'holes', 'vertices'] as const)
      .filter((kind) => old[kind] !== now[kind] && !(kind === 'vertices' && isOnlyPoints(old, now)))
      .map((kind) => ({ kind, old: old[kind], new: now[kind] }));
    const elevation = old.hasElevation === now.hasElevation ? [] : this.elevation(old, now);
    const differences = [...type, ...moved, ...counts, ...elevation];
    return differences.length > 0 ? differences : [{ kind: 'reordered' }];
  }

  private move(
    old: Outline,
    now: Outline,
    system: CoordinateSystem | undefined,
  ): { difference: Move; width: number; isNone: boolean; isSlight: boolean } {
    const gap = widestGap(old, now, system?.isGeographic === true);
    return {
      difference: moveOver(gap, old.vertices === 1 && now.vertices === 1, system),
      width: gap.width,
      // A vertex put on an edge is off it by the error of doubles, and of its own rounding.
      isNone: gap.width <= (old.vertices === now.vertices ? 0 : this.lastDigit),
      isSlight: gap.width <= this.coarsestDigit,
    };
  }

  private nearMisses(before: Outlined, after: Outlined): GeometryDifference[] {
    const [old, now] = [before.outline, after.outline];
    const areEqual = (rules: Partial<GeometryRules>): boolean => this.areEqual(before.feature, after.feature, rules);
    const elevation = old.hasElevation || now.hasElevation ? this.elevation(old, now) : [];
    if (elevation.length > 0 && areEqual({ ignoreZ: true })) return elevation;
    if (!now.runs.some(({ type }) => type === 'LineString')) return [];
    if (areEqual({ ignoreDirection: true })) return [{ kind: 'reversed' }];
    const isBoth = elevation.length > 0 && areEqual({ ignoreDirection: true, ignoreZ: true });
    return isBoth ? [{ kind: 'reversed' }, ...elevation] : [];
  }

  private elevation(old: Outline, now: Outline): GeometryDifference[] {
    const change = !old.hasElevation ? 'added' : now.hasElevation ? 'changed' : 'dropped';
    return this.source.rules.ignoreZ ? [] : [{ kind: 'elevation', change }];
  }

  private isRounded(before: Outlined, after: Outlined, width: number): boolean {
    // A quick no: rounding that moves a vertex so far leaves no finer digit.
    const units = after.outline.x[0] * 10 ** Math.floor(-Math.log10(Math.max(width, this.lastDigit)));
    if (width > this.coarsestDigit && Math.abs(units - Math.round(units)) > 1e-3) return false;
    const { decimals } = after.outline;
    if (decimals > MAX_PRECISION || decimals >= before.outline.decimals) return false;
    return this.areEqual(before.feature, after.feature, { precision: decimals, alsoAt: [] });
  }

  private isSwapped(before: Outlined, after: Outlined): boolean {
    const isNear = (a: number[], b: number[]): boolean => Math.abs(least(a) - least(b)) <= this.coarsestDigit;
    const [old, now] = [before.outline, after.outline];
    if (!isNear(old.x, now.y) || !isNear(old.y, now.x)) return false;
    const swapped = featureFrom(swappedText(after.feature.tape, after.feature.geometry))!;
    return this.areEqual(before.feature, swapped, {});
  }

  /** Whether `changed` would equal `original` had that been registered with these rules. */
  private areEqual(original: Feature, changed: Feature, rules: Partial<GeometryRules>): boolean {
    const key = JSON.stringify(rules);
    const hasher = this.hashers.get(key) ?? new GeometryHasher({ ...this.source.rules, ...rules });
    this.hashers.set(key, hasher);
    const hashes = [hasher.hash(changed), hasher.unroundedHash(changed)];
    return hashes.includes(hasher.hash(original)) || hasher.alternates(original).some((hash) => hashes.includes(hash));
  }

  private get lastDigit(): number {
    const { precision } = this.source.rules;
    return 10 ** -(precision === 'exact' ? 12 : precision);
  }

  /** How far apart two geometries can be and still be equal. */
  private get coarsestDigit(): number {
    return 2 * Math.max(this.lastDigit, ...this.source.rules.alsoAt.map((decimals) => 10 ** -decimals));
  }
}

function isOnlyPoints(old: Outline, now: Outline): boolean {
  return old.type === 'Point' && now.type === 'Point';
}

function least(numbers: number[]): number {
  return numbers.reduce((a, b) => Math.min(a, b));
}

function swappedText(tape: Tape, geometry: Token): string {
  const swap = (_key: string, value: unknown): unknown =>
    Array.isArray(value) && typeof value[0] === 'number' ? value.with(0, value[1]).with(1, value[0]) : value;
  return JSON.stringify(plainGeometry(tape, geometry), swap);
}
