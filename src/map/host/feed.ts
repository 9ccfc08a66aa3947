import type { Geometry } from 'geojson';
import { isGeographic, isMetric } from '../../changes/explain/units';
import type { Originals } from '../../changes/originals/originals';
import { DEFAULT_CRS, isSameCrs } from '../../crs/names';
import type { Edit } from '../../documents/text';
import { labelOf } from '../../features/label';
import { plainGeometry } from '../../features/plain-geometry';
import type { FeatureSource } from '../../registry/source';
import type { Analysis } from '../../verdicts/analysis';
import type { Status } from '../../verdicts/status';
import { fitsOnGlobe, packShape, unpackShapes } from '../packed-shapes';
import type { Ghosts, Space, ToMap } from '../protocol';
import { ShownRows } from './shown-rows';

/** Half a megabyte, which the extension host sends without a pause that anyone would notice. */
const NUMBERS_PER_MESSAGE = 64 * 1024;
const SAMPLES_FOR_SPACE = 100;
/** A `mixed` feature has its own properties and another's geometry, so it too is not where it belongs. */
const MOVED: Status[] = ['geometry-changed', 'both-changed', 'mixed'];

/**
 * Turns analyses into the messages that keep one map up to date. Its generators are for `inSlices`. They change
 * nothing until they return, so one that is given up half-way does no harm; what one returns must be sent.
 */
export class Feed {
  revision = 0;
  private shown: ShownRows | undefined;
  private crs: string | undefined;
  /** For each feature, the originals that its ghost was taken from. */
  private ghostOrigins: (Originals | undefined)[] = [];

  /** Must be told of every edit to a document, in order. */
  noteEdit(edit: Edit): void {
    this.shown?.noteEdit(edit);
  }

  *features(analysis: Analysis): Generator<void, ToMap[]> {
    const next = new ShownRows(analysis);
    yield;
    const before = this.shown?.count ?? 0;
    const shared = this.crs === analysis.crs ? this.shown?.sharedWith(next) : undefined;
    // When most features are new, they may be in another space.
    const startsAnew = !shared || 2 * (shared.head + shared.tail) < next.count;
    const { head, tail } = startsAnew ? { head: 0, tail: 0 } : shared;
    const messages: ToMap[] = startsAnew ? [{ kind: 'reset', space: yield* spaceOf(analysis) }] : [];

    const added = next.count - head - tail;
    let removed = startsAnew ? 0 : before - head - tail;
    for (const { start, end, shapes } of yield* packAll(added, (i) => geometryOf(analysis, head + i))) {
      const marks = next.marks.slice(head + start, head + end);
      if (removed + marks.length > 0) messages.push({ kind: 'splice', from: head + start, removed, marks, shapes });
      removed = 0;
    }

    const origins = this.ghostOrigins;
    this.ghostOrigins = origins.slice(0, head).concat(new Array<undefined>(added), origins.slice(before - tail));
    this.shown = next;
    this.crs = analysis.crs;
    return [...messages, { kind: 'commit', revision: ++this.revision }];
  }

  /** The ghosts that the map lacks. `analysis` must be the one that `features` last ran on. */
  *ghosts(analysis: Analysis, originals: Map<FeatureSource, Originals>): Generator<void, Ghosts[]> {
    const originOf = (index: number): Originals | undefined => originals.get(analysis.sourceOf(index)!);
    const stale: number[] = [];
    for (const index of analysis.indexesWithAny(MOVED)) {
      if (this.ghostOrigins[index] !== originOf(index)) stale.push(index);
      yield;
    }
    if (stale.length === 0) return [];
    const batches = yield* packAll(stale.length, (i) => {
      const origin = originOf(stale[i]);
      const isComparable = origin && isSameCrs(origin.source.crs, analysis.crs);
      return (isComparable && origin.get(analysis.verdict(stale[i]).entry)?.geometry()) || null;
    });
    for (const index of stale) this.ghostOrigins[index] = originOf(index);
    return batches.map(({ start, end, shapes }) => ({
      kind: 'ghosts',
      indexes: Uint32Array.from(stale.slice(start, end)),
      shapes,
    }));
  }
}

/** The sources whose originals `ghosts` needs. */
export function* sourcesOfGhosts(analysis: Analysis): Generator<void, FeatureSource[]> {
  const sources = new Set<FeatureSource>();
  for (const index of analysis.indexesWithAny(MOVED)) {
    sources.add(analysis.sourceOf(index)!);
    yield;
  }
  return [...sources];
}

export function* labelsOf(analysis: Analysis, indexes: number[]): Generator<void, ToMap> {
  const labels: [number, string | null][] = [];
  for (const index of indexes) {
    const label = analysis.label(index);
    labels.push([index, label === labelOf(undefined, index) ? null : label]);
    yield;
  }
  return { kind: 'labels', labels };
}

function geometryOf(analysis: Analysis, index: number): Geometry | null {
  const feature = analysis.status(index) === 'invalid' ? undefined : analysis.feature(index);
  return feature ? plainGeometry(feature.tape, feature.geometry) : null;
}

/** The shapes from `start` up to `end`. */
interface Batch {
  start: number;
  end: number;
  shapes: Float64Array;
}

/** Gives one batch even for no geometries. */
function* packAll(count: number, geometryAt: (i: number) => Geometry | null): Generator<void, Batch[]> {
  const batches: Batch[] = [];
  let end = 0;
  do {
    const start = end;
    const numbers: number[] = [];
    while (end < count && numbers.length < NUMBERS_PER_MESSAGE) yield packShape(geometryAt(end++), numbers);
    batches.push({ start, end, shapes: Float64Array.from(numbers) });
  } while (end < count);
  return batches;
}

/** Many files that name no system are projected, so a sample of the features has a vote. */
function* spaceOf(analysis: Analysis): Generator<void, Space> {
  const { crs, total } = analysis;
  const plane: Space = { kind: 'plane', crs: crs === DEFAULT_CRS ? undefined : crs, isMetric: isMetric(crs) };
  if (!isGeographic(crs)) return plane;
  const step = Math.ceil(total / SAMPLES_FOR_SPACE) || 1;
  let votesForGlobe = 0;
  for (const { shapes } of yield* packAll(Math.ceil(total / step), (i) => geometryOf(analysis, i * step))) {
    for (const paths of unpackShapes(shapes)) if (paths.length > 0) votesForGlobe += fitsOnGlobe(paths) ? 1 : -1;
  }
  return votesForGlobe >= 0 ? { kind: 'globe' } : plane;
}
