import { listOfWords, plural } from '../../base/plain-text';
import type { FeatureSource } from '../../registry/source';
import type { Status } from '../../verdicts/status';
import type { Difference, GeometryDifference } from '../explain/difference-types';
import { geometryDifferences, signatureGauge } from '../explain/geometry-differences';
import type { Outline } from '../explain/outline';
import type { Original } from '../originals/original';
import type { Originals } from '../originals/originals';
import type { Copy } from './copy';
import { type FieldComparison, FieldConversion } from './field-conversion';
import { GeometryConversion } from './geometry-conversion';
import type { SamplePairs } from './sample-pairs';
import { textIn } from './spelling';

/** How a feature stands to one original, once the file's conversion is allowed for. */
export interface Judgement extends FieldComparison {
  original: Original;
  /** The original's outline in the file's system. Nothing if the two systems cannot be compared. */
  placed: Outline | undefined;
  hasGeometry: boolean;
}

/** What the whole file has shown that its sample did not. */
export interface LateEvidence {
  /** Fields that some feature has. */
  present: Set<string>;
  hasElevation: boolean;
  /** Features whose originals have values in fields that are seldom filled. */
  withRareValues: number[];
}

export function noLateEvidence(): LateEvidence {
  return { present: new Set(), hasElevation: false, withRareValues: [] };
}

export const NOT_COMPARED = 'not compared: ';
const MOST_NAMED = 5;

/** What was done to a source's features on their way into one file. It is learned once, and then each is held to it. */
export class Conversion {
  readonly fields: FieldConversion;
  /** Nothing where there is no geometry, or none that can be compared. */
  readonly geometry: GeometryConversion | undefined;
  readonly isRenumbered: boolean;
  /** What is allowed for in every feature, in words. */
  readonly phrases: string[];
  /** What goes unchecked, in words. */
  readonly notCompared: string[];
  /** Those of a verdict's `allowed` that tell of fields which were renamed or dropped. */
  readonly fieldPhrases: string[];

  /** That of a plain file: nothing is allowed for. */
  static none(originals: Originals): Conversion {
    const sample = { pairs: [], failing: [], route: undefined, isRenumbered: false };
    return new Conversion(originals, sample, noLateEvidence(), { tolerance: 0, isUntyped: false });
  }

  constructor(
    readonly originals: Originals,
    private readonly sample: SamplePairs,
    lateEvidence: LateEvidence,
    options: { tolerance: number; isUntyped: boolean },
  ) {
    const { source } = originals;
    const { pairs, route, isRenumbered } = sample;
    const outlines = pairs
      .map(({ original, copy, weight }) => ({ old: original.outline, now: copy.outline, weight }))
      .filter(({ old, now }) => old.vertices > 0 && now.vertices > 0);
    this.isRenumbered = isRenumbered;
    this.fields = new FieldConversion(pairs, source, lateEvidence.present, options.isUntyped);
    if (route && outlines.length > 0) {
      this.geometry = new GeometryConversion(route, outlines, source, options.tolerance, lateEvidence.hasElevation);
    }
    this.phrases = [...(this.geometry?.phrases ?? []), ...this.fields.phrases];

    const { dropped, keptByTools } = this.fields;
    const names = dropped.length <= MOST_NAMED ? ` (${dropped.join(', ')})` : '';
    this.notCompared = [];
    if (dropped.length > 0) this.notCompared.push(`${plural(dropped.length, 'field')} that the file lacks${names}`);
    this.fieldPhrases = [...this.fields.phrases, ...this.notCompared.map((what) => NOT_COMPARED + what)];
    if (keptByTools.length > 0) this.notCompared.push(`${listOfWords(keptByTools)}, which tools fill in anew`);
    if (this.geometry?.dropsElevation) this.notCompared.push('elevation, which the file lacks');
  }

  get source(): FeatureSource {
    return this.originals.source;
  }

  /** Whether nothing happened to the file as a whole, so that a signature's pairing is as good as any. */
  get isTrivial(): boolean {
    return this.phrases.length + this.notCompared.length === 0 && !this.isRenumbered;
  }

  /** Whether the sample gives any reason to judge the whole file by it. */
  get isPromising(): boolean {
    return !this.isTrivial || this.sample.failing.some(({ copy, original }) => agrees(this.judge(copy, original)));
  }

  /** Whether the two would judge alike. */
  isLike(other: Conversion): boolean {
    const isSameRoute = this.geometry?.key === other.geometry?.key && this.isRenumbered === other.isRenumbered;
    return this.originals === other.originals && isSameRoute && this.fields.isLike(other.fields);
  }

  /** Nothing where ids were numbered anew, as they then say nothing. */
  idOf(copy: Copy): string | null {
    const { fields } = this;
    const { idField } = this.source.rules;
    const renamed = idField !== null && fields.renamed.has(idField) ? fields.valueIn(copy, idField) : undefined;
    return this.isRenumbered ? null : renamed ? textIn(renamed.hashed) : copy.id;
  }

  judge(copy: Copy, original: Original): Judgement {
    const { geometry } = this;
    const placed = geometry?.place(original.outline, copy.outline);
    const isNear = placed !== undefined && geometry!.agrees(placed, copy.outline);
    // The source's own rules may forgive more than rounding does.
    const hasGeometry = isNear || (!geometry?.reprojects && copy.checker.hasGeometryOf(copy.feature, original.entry));
    const { differing, agreeing, respelled } = this.fields.compare(original, copy);
    return { original, placed, hasGeometry, differing, agreeing, respelled };
  }

  /** Only what really differs. `crs` is the file's. A `status` against this original spares comparing its sound half. */
  differences(copy: Copy, original: Original, crs: string, status?: Status): Difference[] {
    const known = this.isTrivial ? status : undefined;
    const hasGeometry =
      known === 'properties-changed' || (known !== 'geometry-changed' && this.judge(copy, original).hasGeometry);
    return [
      ...(hasGeometry ? [] : this.geometryDifferences(copy.outline, original, crs)),
      ...(known === 'geometry-changed' ? [] : this.fields.differences(original, copy)),
    ];
  }

  private geometryDifferences(now: Outline, original: Original, crs: string): GeometryDifference[] {
    const { geometry } = this;
    const label = (): string => original.label;
    if (!geometry || (geometry.isPlain && geometry.tolerance === 0)) {
      return geometryDifferences(original.outline, now, signatureGauge(original, now, crs), label);
    }
    const placed = geometry.place(original.outline, now);
    return geometryDifferences(placed, now, geometry.gaugeOf(placed), label);
  }
}

/** Whether a feature is its original. With no geometry and no value to compare, anything would be. */
export function agrees({ hasGeometry, differing, agreeing, original }: Judgement): boolean {
  return hasGeometry && differing.length === 0 && (agreeing > 0 || original.outline.vertices > 0);
}
