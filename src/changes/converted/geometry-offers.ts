import type { VertexRun } from '../explain/outline';
import { widestGap } from '../explain/widest-gap';
import { median, nearestVertex } from './displacement';
import type { GeometryConversion } from './geometry-conversion';
import { roundedUpLength } from './lengths';
import { type MeasuredPair, measurePair } from './measured-pair';
import type { Offer, OfferEvidence } from './offer';
import { type CauseSample, type VertexCause, vertexCauses } from './vertex-causes';

/** What was done to a file's shapes: to each vertex that they kept, and whether they kept all. */
interface Explanation {
  cause: VertexCause;
  isSimplified: boolean;
  /** In metres: how far the cause alone takes a shape from its original. */
  reach: number;
}

const MOST_SAMPLED = 300;
const LINES_LOOKED_AT = 8;
// The share of what a cause explains that may show no sign of it, before it is not the whole file's.
const MOST_SPARED = 0.05;
// Simplifying removes at least this share of the vertices. Fewer are gone by hand.
const LEAST_REMOVED = 0.1;
// Simplifying leaves gaps of every width up to its limit. One this many times wider than the next is an edit.
const LEAP = 2.5;
// The share of the shapes of a size that simplifying thins, at the least.
const NEARLY_ALL = 0.75;
// A vertex's own original may be a little farther than the nearest, or than any in the sample.
const MARGINS = [1, 1.1, 1.25, 1.5];

/** Names the one thing that explains most of the geometries that fail, and the least tolerance that passes those. */
export function* toleranceOffer(evidence: OfferEvidence): Generator<void, Offer | undefined> {
  const { geometry } = evidence.conversion;
  const sample = geometry && (yield* sampleOf(evidence, geometry));
  const explanation = sample && (yield* explain(sample));
  if (!explanation) return undefined;

  const needs: number[] = [];
  for (const { copy, judgement } of evidence.changed()) {
    const { placed, hasGeometry } = judgement;
    const pair = placed && !hasGeometry ? measurePair(placed, copy.outline, geometry.route) : undefined;
    const need = pair && toleranceFor(geometry, pair, explanation);
    if (need !== undefined) needs.push(need);
    yield;
  }
  const { cause, isSimplified } = explanation;
  if (needs.length === 0) return undefined;
  needs.sort((a, b) => a - b);
  const leap = isSimplified ? needs.findIndex((need, i) => i >= needs.length / 2 && need > LEAP * needs[i - 1]) : -1;
  const tolerance = needs.at(leap > 0 ? leap - 1 : -1)!;
  const words = [...(isSimplified ? ['shapes simplified'] : []), cause.words].filter(Boolean).join(', and ');
  return tolerance > geometry.tolerance ? { cause: words, needs: { tolerance } } : undefined;
}

/** Nothing if no geometry fails. */
function* sampleOf(evidence: OfferEvidence, geometry: GeometryConversion): Generator<void, CauseSample | undefined> {
  const failing: MeasuredPair[] = [];
  let changed = 0;
  for (const { copy, judgement } of evidence.changed(MOST_SAMPLED)) {
    const { placed, hasGeometry } = judgement;
    const pair = placed && !hasGeometry ? measurePair(placed, copy.outline, geometry.route) : undefined;
    if (pair) failing.push(pair);
    changed++;
    yield;
  }
  if (failing.length === 0) return undefined;
  const passing: MeasuredPair[] = [];
  for (const { original, copy } of evidence.conversion.sample.pairs.slice(-MOST_SAMPLED)) {
    const { placed, hasGeometry } = evidence.conversion.judge(copy, original);
    const pair = placed && hasGeometry ? measurePair(placed, copy.outline, geometry.route) : undefined;
    if (pair) passing.push(pair);
    yield;
  }
  const passingShare = 1 - (evidence.changedCount * failing.length) / changed / evidence.count;
  return { geometry, failing, passing, passingShare };
}

function* explain(sample: CauseSample): Generator<void, Explanation | undefined> {
  const { geometry, failing, passing, passingShare } = sample;
  const unmoved: VertexCause = {
    words: '',
    explains: ({ from, to }) => geometry.route.boundAt(to, geometry.rounding).holds(...from, ...to),
  };
  const unmovedPairs = failing.filter((pair) => isExplained(pair, unmoved));
  if (unmovedPairs.length > failing.length / 2) {
    return looksSimplified(unmovedPairs, sample) ? { cause: unmoved, isSimplified: true, reach: 0 } : undefined;
  }
  for (const cause of vertexCauses(sample)) {
    yield;
    const explained = failing.filter((pair) => isExplained(pair, cause));
    if (explained.length <= failing.length / 2 || explained.flatMap(({ displacements }) => displacements).length < 2) {
      continue;
    }
    const spared = passing.filter((pair) => !isExplained(pair, cause)).length / (passing.length || 1);
    if (spared * passingShare > MOST_SPARED * (1 - passingShare)) continue;
    const reach = MARGINS.at(-1)! * Math.max(...explained.map(({ farthest }) => farthest));
    const strayed = explained.filter((pair) => isThinned(pair) && widthOfGap(geometry, pair) > reach);
    return { cause, reach, isSimplified: strayed.length > 0 && looksSimplified(strayed, sample) };
  }
  return undefined;
}

/** Whether these lost many vertices, and most shapes that had as many to lose did so too. */
function looksSimplified(pairs: MeasuredPair[], { failing, passing, passingShare }: CauseSample): boolean {
  const thinned = pairs.filter(isThinned);
  if (thinned.length <= pairs.length / 2) return false;
  const sum = (count: (pair: MeasuredPair) => number): number => thinned.reduce((all, pair) => all + count(pair), 0);
  const removed = sum(({ placed, now }) => placed.vertices - now.vertices);
  if (removed < LEAST_REMOVED * sum(({ placed }) => placed.vertices) || removed <= thinned.length) return false;
  const usualSize = median(thinned.map(({ placed }) => placed.vertices));
  const shareOfFile = (isCounted: (pair: MeasuredPair) => boolean): number => {
    const among = (some: MeasuredPair[]): number =>
      some.filter((pair) => pair.placed.vertices >= usualSize && isCounted(pair)).length / (some.length || 1);
    return among(failing) * (1 - passingShare) + among(passing) * passingShare;
  };
  const isAlone = thinned.length === 1 && failing.length + passing.length > 1;
  return !isAlone && shareOfFile(isThinned) > NEARLY_ALL * shareOfFile(() => true);
}

/** Whether it has fewer vertices, and is no line that was cut short. */
function isThinned({ placed, now }: MeasuredPair): boolean {
  const isEnd = (vertex: number): boolean => {
    const nearest = nearestVertex(placed, [now.x[vertex], now.y[vertex]], [1, 1]);
    return placed.runs.some(({ start, end }) => nearest === start || nearest === end - 1);
  };
  const keepsEnds = ({ type, start, end }: VertexRun): boolean =>
    type !== 'LineString' || (isEnd(start) && isEnd(end - 1));
  return (
    now.vertices < placed.vertices && placed.type !== 'Point' && now.runs.slice(0, LINES_LOOKED_AT).every(keepsEnds)
  );
}

function isExplained({ displacements }: MeasuredPair, cause: VertexCause): boolean {
  return displacements.every((displacement) => cause.explains(displacement));
}

/** The least with which a feature passes. Nothing if more has happened to it than is explained. */
function toleranceFor(geometry: GeometryConversion, pair: MeasuredPair, explanation: Explanation): number | undefined {
  const { cause, isSimplified, reach } = explanation;
  if (!isExplained(pair, cause)) return undefined;
  const { tooCoarse } = geometry;
  const passesWith = (tolerance: number): boolean => {
    const { decimals, digits } = tooCoarse?.rounding ?? {};
    const rounding = tooCoarse && tolerance >= tooCoarse.metres && { decimals, digits, within: tooCoarse.metres };
    return geometry.allowing({ tolerance, ...rounding }).agrees(pair.placed, pair.now);
  };
  const least = roundedUpLength(pair.farthest);
  if (passesWith(least)) return least;
  const gap = widthOfGap(geometry, pair);
  const byGap =
    gap <= reach || (isSimplified && isThinned(pair)) ? MARGINS.map((margin) => margin * Math.max(gap, least)) : [];
  // A part that rounding collapsed is forgiven only once the rounding is.
  return [...byGap, ...(tooCoarse ? [tooCoarse.metres] : [])]
    .map(roundedUpLength)
    .sort((a, b) => a - b)
    .find(passesWith);
}

/** In metres: the farthest that either outline strays from the other. */
function widthOfGap(geometry: GeometryConversion, { placed, now }: MeasuredPair): number {
  const bound = geometry.boundOf(placed);
  const { from, to } = widestGap(placed, now, bound.isOnGlobe);
  return bound.metresBetween(...from, ...to);
}
