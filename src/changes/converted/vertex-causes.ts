import { plural } from '../../base/plain-text';
import { shiftsWithin, toWgs84 } from '../../crs/reprojection';
import type { Point, Transform } from '../../crs/system';
import { STEEPEST_DRIFT } from './datum-offset';
import { type Displacement, displacementBetween, lengthBetween, median, medianPoint } from './displacement';
import type { GeometryConversion } from './geometry-conversion';
import { lengthText } from './lengths';
import type { MeasuredPair } from './measured-pair';
import { RoundingGrid } from './rounding';
import { gridStepIn } from './snapping-grid';

/** Something that a tool may have done to every vertex of a file. */
export interface VertexCause {
  words: string;
  explains(displacement: Displacement): boolean;
}

/** The features that causes are looked for in. */
export interface CauseSample {
  geometry: GeometryConversion;
  failing: MeasuredPair[];
  passing: MeasuredPair[];
  /** Of all the file's features from the source. */
  passingShare: number;
}

const MOST_DECIMALS = 7;
// A rounding shows through a later one only if it is this many times coarser.
const MUCH_COARSER = 5;
// The share of its length by which a shift may differ across a layer, as one in degrees does.
const UNEVENNESS = 0.1;
const FEWEST_SHIFTED = 3;
const FEWEST_FOR_DRIFT = 12;
const NEIGHBOURS = 5;
const MOST_ASKED = 60;
// How many times a published shift's stated accuracy a datum grid may differ from it by, at its worst.
const WORST_IN_ACCURACIES = 5;
const COMPASS = ['north', 'north-east', 'east', 'south-east', 'south', 'south-west', 'west', 'north-west'];

/** What might have moved the vertices, the most specific first. None has been checked against the features yet. */
export function* vertexCauses(sample: CauseSample): Generator<VertexCause> {
  const { geometry } = sample;
  yield float32(geometry);
  if (geometry.tooCoarse) yield coarseRounding(geometry, geometry.tooCoarse.rounding);
  yield* earlierRoundings(sample);
  yield* snapping(sample);
  const countOf = ({ explains }: VertexCause): number =>
    sample.failing.filter(({ displacements }) => explains(displacements[0])).length;
  const shifts = [...layerShifts(sample)];
  const drifts = [...drift(sample)];
  // Seen from afar, a drift is a shift that leaves out the edges of the layer.
  const isDrifting = drifts.some((each) => shifts.every((shift) => countOf(each) > countOf(shift)));
  yield* isDrifting ? [...drifts, ...shifts] : [...shifts, ...drifts];
}

function float32({ rounding }: GeometryConversion): VertexCause {
  const isFloat32Of = (old: number, now: number): boolean => {
    const single = Math.fround(old);
    if (Math.abs(now - single) <= (rounding?.reachAt(now) ?? 1e-9 * Math.abs(now))) return true;
    // Many tools write the fewest digits that give the same float32.
    const written = [6, 7, 8, 9].map((digits) => Number(single.toPrecision(digits)));
    return written.find((number) => Math.fround(number) === single) === now;
  };
  return {
    words: 'coordinates stored as float32',
    explains: ({ from, to }) => isFloat32Of(from[0], to[0]) && isFloat32Of(from[1], to[1]),
  };
}

function coarseRounding({ route }: GeometryConversion, rounding: RoundingGrid): VertexCause {
  return {
    words: `coordinates rounded to ${rounding.words}`,
    explains: ({ to, metres }) =>
      to.every((ordinate) => rounding.fits(ordinate)) && metres <= route.boundAt(to, rounding).metresAt(...to),
  };
}

function* earlierRoundings({ geometry, failing }: CauseSample): Generator<VertexCause> {
  const { route, rounding, toSource } = geometry;
  const { from: source, to: file } = route;
  if (!source || !file) return;
  const near = failing[0].now.centre;
  const stages: { words: string; into: Transform }[] = [
    { words: ' of a degree', into: file.toDegrees },
    { words: ' of a degree', into: toWgs84(file, near) },
    { words: ' of a degree', into: (x, y) => source.toDegrees(...toSource(x, y)) },
    { words: " in the source's coordinate system", into: toSource },
  ];
  for (const { words, into } of stages) {
    const unitsInMetre = lengthBetween(into(...near), into(...route.moved(near, [1, 0])));
    const blur = rounding ? route.boundAt(near, rounding).metresAt(...near) * unitsInMetre : 0;
    for (let decimals = 0; decimals <= MOST_DECIMALS && 10 ** -decimals > MUCH_COARSER * blur; decimals++) {
      const grid = new RoundingGrid(decimals);
      const isRounded = (old: number, now: number): boolean =>
        (grid.fits(now) || Math.abs(now - grid.round(now)) <= blur) && Math.abs(now - old) <= grid.reachAt(now) + blur;
      yield {
        words: `coordinates rounded to ${plural(decimals, 'decimal')}${words}, and then reprojected`,
        explains: ({ from, to }) => {
          const [old, now] = [into(...from), into(...to)];
          const wasReprojected = lengthBetween(now, to) > 0;
          return wasReprojected && isRounded(old[0], now[0]) && isRounded(old[1], now[1]);
        },
      };
    }
  }
}

function* snapping({ geometry: { route, rounding }, failing, passing }: CauseSample): Generator<VertexCause> {
  const all = [...failing, ...passing].flatMap(({ displacements }) => displacements);
  const near = all[0].to;
  const lastDigit = near.map((ordinate) => rounding?.unitAt(ordinate) ?? 0);
  const steps: number[] = [];
  for (const axis of [0, 1]) {
    const moves = all.map(({ from, to }) => Math.abs(to[axis] - from[axis])).sort((a, b) => a - b);
    // The lower quartile is that of untouched vertices even if most were edited.
    const usualMove = moves[moves.length >> 2];
    const step =
      usualMove > 0
        ? gridStepIn(
            all.map(({ to }) => to[axis]),
            usualMove,
            lastDigit[axis],
          )
        : undefined;
    if (step === undefined) return;
    steps.push(step);
  }
  const reachAt = (point: Point): number =>
    Math.hypot(...route.scaleAt(point).map((scale, axis) => scale * (0.501 * steps[axis] + lastDigit[axis])));
  // A coarse grid hides which of two close datum shifts was taken.
  const bias = Math.hypot(...medianPoint(all.map(({ by }) => by)));
  const doubt = route.changesDatum ? Math.min(2 * bias, reachAt(near)) : 0;
  const sides = new Set(
    steps.map((step, axis) => lengthText(Number((step * route.scaleAt(near)[axis]).toPrecision(3)))),
  );
  yield {
    words: `coordinates snapped to a grid of ${[...sides].join(' by ')}, as in TopoJSON`,
    explains: ({ to, metres }) => metres <= reachAt(to) + doubt,
  };
}

function* layerShifts({ geometry, failing, passing }: CauseSample): Generator<VertexCause> {
  const { route, rounding } = geometry;
  const firsts = failing.map(({ displacements }) => displacements[0]);
  const vertices = failing.reduce((sum, { now }) => sum + now.vertices, 0);
  if (failing.length < 2 || vertices < FEWEST_SHIFTED) return;
  const shift = medianPoint([...firsts, ...passing.map(({ displacements }) => displacements[0])].map(({ by }) => by));
  const metres = Math.hypot(...shift);
  const noise = route.boundAt(firsts[0].to, rounding).metresAt(...firsts[0].to);
  if (metres <= noise / 2) return;
  const bearing = Math.round((Math.atan2(...shift) * 4) / Math.PI);
  const words = `the whole layer shifted ${lengthText(Number(metres.toPrecision(2)))} ${COMPASS.at(bearing)}`;
  const isEven = ({ by }: Displacement): boolean =>
    lengthBetween(by, shift) <= noise * (1 + 1 / Math.sqrt(firsts.length)) + UNEVENNESS * metres;

  const even = firsts.filter(isEven);
  for (const { forward, backward, datumShift } of route.to && even.length > 0
    ? shiftsWithin(route.to, even[0].to)
    : []) {
    for (const transform of [forward, backward]) {
      const explains = ({ from, to }: Displacement): boolean =>
        route.boundAt(to, rounding).holds(...transform(...from), ...to);
      const isNear = displacementBetween(transform(...even[0].from), even[0].to, route).metres <= metres;
      if (isNear && even.filter(explains).length >= (1 - UNEVENNESS) * even.length) {
        yield { words: `${words}, as by the datum shift ${datumShift}`, explains };
      }
    }
  }
  yield { words, explains: isEven };
}

/** A datum grid moves neighbours alike, and all of them a little. */
function* drift({ geometry, failing, passing, passingShare }: CauseSample): Generator<VertexCause> {
  const { route, rounding, reprojection } = geometry;
  const all = [...failing, ...passing].map(({ displacements }) => displacements[0]);
  if (!route.changesDatum || all.length < FEWEST_FOR_DRIFT) return;
  const neighboursOf = ({ from }: Displacement): { by: Point; metres: number }[] =>
    all
      .map((other) => ({ by: other.by, metres: route.distanceBetween(other.from, from) }))
      .filter(({ metres }) => metres > 0)
      .sort((a, b) => a.metres - b.metres)
      .slice(0, NEIGHBOURS);
  const strayOf = (each: Displacement): number =>
    lengthBetween(each.by, medianPoint(neighboursOf(each).map(({ by }) => by)));
  const usualOf = (pairs: MeasuredPair[], measure: (each: Displacement) => number): number =>
    median(pairs.slice(0, MOST_ASKED).map(({ displacements }) => measure(displacements[0])));
  const noise = route.boundAt(all[0].to, rounding).metresAt(...all[0].to);
  const usualLength = usualOf(failing, ({ metres }) => metres);
  const usualStray = usualOf(failing, strayOf);
  const kilometresApart = usualOf(failing, (each) => neighboursOf(each).at(-1)?.metres ?? 0) / 1000;
  if (usualStray > Math.min((usualLength + noise) / 3, noise + STEEPEST_DRIFT * kilometresApart)) return;
  // Where many are exactly in place, or those that are differ from their neighbours, the others were moved.
  if (
    passingShare > ((2 * noise) / usualLength) ** 2 + 0.01 ||
    usualOf(passing, strayOf) > 2 * usualStray + noise / 2
  ) {
    return;
  }
  const longest = WORST_IN_ACCURACIES * (reprojection.accuracy ?? 0);
  const widestStray = noise + Math.max(usualLength / 2, 8 * usualStray);
  yield {
    words: 'a shift that changes smoothly across the layer, as by a datum grid',
    explains: (each) => each.metres <= longest && strayOf(each) <= widestStray,
  };
}
