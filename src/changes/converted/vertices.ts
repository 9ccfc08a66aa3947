import type { Point } from '../../crs/system';
import { Outline, type VertexRun } from '../explain/outline';
import { RoundingGrid } from './rounding';

/** How far a vertex of a copy may be from the original's, around one feature. Both are in the copy's system. */
export class Bound {
  constructor(
    /** Metres to a unit of each axis. */
    readonly scale: Point,
    /** In metres, any way. */
    private readonly radius: number,
    readonly rounding: RoundingGrid | undefined,
    readonly isOnGlobe: boolean,
    /** In metres: the most that the rounding counts for. */
    private readonly roundingLimit = Infinity,
  ) {}

  /** The farthest that it lets a vertex near this point be, in metres. */
  metresAt(x: number, y: number): number {
    const { rounding, scale } = this;
    const rounded = rounding ? Math.hypot(rounding.reachAt(x) * scale[0], rounding.reachAt(y) * scale[1]) : 0;
    return Math.max(this.radius, Math.min(rounded, this.roundingLimit));
  }

  metresBetween(oldX: number, oldY: number, x: number, y: number): number {
    return Math.hypot(this.eastward(oldX, x) * this.scale[0], (y - oldY) * this.scale[1]);
  }

  holds(oldX: number, oldY: number, x: number, y: number): boolean {
    const { rounding, scale, radius, roundingLimit } = this;
    const across = Math.abs(this.eastward(oldX, x));
    const up = Math.abs(y - oldY);
    const square = (across * scale[0]) ** 2 + (up * scale[1]) ** 2;
    if (square <= radius * radius) return true;
    // A vertex with more digits than the file is written with was put there by hand.
    if (!rounding?.fits(x) || !rounding.fits(y)) return false;
    return across <= rounding.reachAt(x) && up <= rounding.reachAt(y) && square <= roundingLimit * roundingLimit;
  }

  /** Whether rounding could have put all these vertices of an original on one point. */
  mayMerge({ x, y }: Outline, vertices: number[]): boolean {
    const { rounding } = this;
    if (!rounding) return false;
    return vertices.some((first) => {
      const [east, north] = [rounding.round(x[first]), rounding.round(y[first])];
      return vertices.every((vertex) => this.holds(x[vertex], y[vertex], east, north));
    });
  }

  holdsHeight(old: number, now: number): boolean {
    const isRounded = this.rounding?.fits(now) && Math.abs(now - old) <= Math.min(this.rounding.reachAt(now), 1);
    return isRounded || Math.abs(now - old) <= ALWAYS_ALLOWED;
  }

  private eastward(from: number, to: number): number {
    return this.isOnGlobe ? to - from - Math.round((to - from) / 360) * 360 : to - from;
  }
}

/** In metres. */
export const ALWAYS_ALLOWED = 0.01;

export interface ShapeRules {
  ignoreZ: boolean;
  ignoreDirection: boolean;
}

/** Whether each vertex is the original's, in the same order or, in a ring, the opposite one. Nearly every copy is so. */
export function isInStep(old: Outline, now: Outline, bound: Bound, { ignoreZ }: ShapeRules): boolean {
  if (old.vertices !== now.vertices || old.runs.length !== now.runs.length || old.holes !== now.holes) return false;
  const checksHeight = !ignoreZ && (old.hasElevation || now.hasElevation);
  return old.runs.every(({ type, start, end }, run) => {
    const follows = (isBackward: boolean): boolean => {
      for (let i = start; i < end; i++) {
        const j = isBackward && i > start ? end - (i - start) : i;
        if (!bound.holds(old.x[i], old.y[i], now.x[j], now.y[j])) return false;
        if (checksHeight && !bound.holdsHeight(old.heightAt(i), now.heightAt(j))) return false;
      }
      return true;
    };
    const isAlike = now.runs[run].type === type && now.runs[run].end === end;
    return isAlike && (follows(false) || (type === 'Polygon' && follows(true)));
  });
}

/** Which vertices of a copy are which of its original, where the two are not in step. */
export class VertexMatch {
  /** For each vertex of the copy, those of the original that it could be. */
  readonly partners: number[][];
  /** The copy's vertices that have no partner, other than those of a cut. */
  readonly stray: number[] = [];
  /** The original's vertices that have none. */
  readonly lost: number[];
  private readonly isCut: boolean[];
  private readonly limit: number;

  constructor(
    private readonly old: Outline,
    private readonly now: Outline,
    private readonly bound: Bound,
    private readonly rules: ShapeRules,
  ) {
    this.limit = now.vertices > 0 ? bound.metresAt(now.x[0], now.y[0]) : bound.metresAt(old.x[0], old.y[0]);
    const byNorth = old.y.map((_, vertex) => vertex).sort((a, b) => old.y[a] - old.y[b]);
    this.partners = now.x.map((_, vertex) => this.partnersOf(vertex, byNorth));
    const mayBeCut = bound.isOnGlobe && old.x.some((_, vertex) => this.crossesAntimeridian(vertex));
    this.isCut = now.x.map((x, vertex) => mayBeCut && Math.abs(x) === 180 && this.partners[vertex].length === 0);
    this.partners.forEach((partners, vertex) => {
      if (partners.length === 0 && !this.isCut[vertex]) this.stray.push(vertex);
    });
    const found = new Set(this.partners.flat());
    this.lost = byNorth.filter((vertex) => !found.has(vertex));
  }

  /** Whether the copy has the original's edges and no others, but for what rounding merges, collapses or cuts. */
  get agrees(): boolean {
    const { old, now } = this;
    const hasGrown = now.parts > old.parts || now.holes > old.holes || now.vertices > old.vertices;
    if (this.stray.length > 0 || (hasGrown && !this.isCut.includes(true))) return false;
    const covered = new Set<number>();
    const types = old.runs.flatMap(({ type, start, end }) => new Array<string>(end - start).fill(type));
    for (const { type, start, end } of now.runs) {
      for (let vertex = start; vertex < end; vertex++) {
        const edges = this.edgesLike(vertex, type === 'Polygon' || this.rules.ignoreDirection);
        const isAlongCut = this.isCut[vertex] && this.isCut[now.next[vertex]];
        if (!isAlongCut && !edges.some((edge) => types[edge] === type)) return false;
        for (const edge of edges) covered.add(edge);
      }
    }
    return old.runs.every((run) => this.isAccountedFor(run, covered));
  }

  /** The lost vertices, less those of the parts that rounding has collapsed. */
  get missed(): number[] {
    const collapsed = this.old.runs.filter((run) => this.mayCollapse(run));
    return this.lost.filter((vertex) => !collapsed.some(({ start, end }) => vertex >= start && vertex < end));
  }

  /** The missed vertices, and each that left a place where the original has another, as where two parts touch. */
  get vacated(): number[] {
    const { old, partners, stray, missed } = this;
    if (stray.length <= missed.length) return missed;
    const twins = new Map<string, { vertices: number[]; copies: number }>();
    for (const vertices of partners.filter(({ length }) => length > 1)) {
      twins.set(vertices.join(), { vertices, copies: (twins.get(vertices.join())?.copies ?? 0) + 1 });
    }
    const left = [...twins.values()].flatMap(({ vertices, copies }) =>
      // Neighbours are one vertex once rounding has merged them.
      vertices.filter((vertex) => old.next[vertex] === vertex || !vertices.includes(old.next[vertex])).slice(copies),
    );
    return [...missed, ...left];
  }

  private partnersOf(vertex: number, byNorth: number[]): number[] {
    const { old, now, bound } = this;
    const [x, y] = [now.x[vertex], now.y[vertex]];
    const reach = bound.metresAt(x, y) / bound.scale[1];
    let first = 0;
    for (let last = byNorth.length; first < last;) {
      const middle = (first + last) >>> 1;
      if (old.y[byNorth[middle]] < y - reach) first = middle + 1;
      else last = middle;
    }
    const partners: number[] = [];
    for (let i = first; i < byNorth.length && old.y[byNorth[i]] <= y + reach; i++) {
      const other = byNorth[i];
      if (!bound.holds(old.x[other], old.y[other], x, y)) continue;
      if (this.rules.ignoreZ || bound.holdsHeight(old.heightAt(other), now.heightAt(vertex))) partners.push(other);
    }
    return partners;
  }

  /** The original's edges that the copy's edge from a vertex could be, and those merged into that vertex. */
  private edgesLike(vertex: number, isEitherWay: boolean): number[] {
    const { old, now, partners, isCut } = this;
    const [from, to] = [partners[vertex], partners[now.next[vertex]]];
    if (isCut[vertex] !== isCut[now.next[vertex]]) return this.edgesCutAt(vertex);
    const between = (starts: number[], ends: number[]): number[] =>
      starts.filter((start) => ends.includes(old.next[start]));
    const merged = between(from, from);
    // A point, or the end of a line, is an edge to itself.
    if (now.next[vertex] === vertex) {
      const isStart = (other: number): boolean => old.runs.some(({ start }) => start === other);
      return merged.length === 0 && isEitherWay ? from.filter(isStart) : merged;
    }
    const edges = [...between(from, to), ...(isEitherWay ? between(to, from) : [])];
    return edges.length > 0 ? [...edges, ...merged] : [];
  }

  /** For an edge of the copy that has one end on the antimeridian. */
  private edgesCutAt(vertex: number): number[] {
    const { old, now } = this;
    const [cut, kept] = this.isCut[vertex] ? [vertex, now.next[vertex]] : [now.next[vertex], vertex];
    const reach = this.limit / this.bound.scale[1];
    return [...old.x.keys()].filter((edge) => {
      const ends = [edge, old.next[edge]];
      const [south, north] = ends.map((end) => old.y[end]).sort((a, b) => a - b);
      const isBetween = now.y[cut] >= south - reach && now.y[cut] <= north + reach;
      return this.crossesAntimeridian(edge) && isBetween && ends.some((end) => this.partners[kept].includes(end));
    });
  }

  private crossesAntimeridian(edge: number): boolean {
    const [from, to] = [this.old.x[edge], this.old.x[this.old.next[edge]]];
    return Math.abs(to - from) > 180 || Math.abs(from) > 180 !== Math.abs(to) > 180;
  }

  private isAccountedFor(run: VertexRun, covered: Set<number>): boolean {
    const { old, bound } = this;
    const left: number[] = [];
    for (let edge = run.start; edge < run.end; edge++) if (!covered.has(edge)) left.push(edge);
    if (left.length === 0 || this.mayCollapse(run)) return true;
    if (run.type !== 'Polygon' || !bound.rounding || left.length > MOST_SPIKE_EDGES) return false;
    // A spike whose two sides have come to lie on one another has no area, and tools drop it.
    const meet = (a: number, b: number): boolean => bound.mayMerge(old, [a, b]);
    return left.every((edge) => left.some((other) => meet(edge, old.next[other]) && meet(old.next[edge], other)));
  }

  /** Whether rounding leaves a line with no length, or a ring with no area or turned inside out. */
  private mayCollapse(run: VertexRun): boolean {
    const { old, bound } = this;
    const { rounding } = bound;
    if (!rounding || run.type === 'Point') return false;
    const vertices = Array.from({ length: run.end - run.start }, (_, i) => run.start + i);
    if (run.type === 'LineString') return bound.mayMerge(old, vertices);
    const area = old.doubleArea(run);
    const length = vertices.reduce(
      (sum, i) => sum + bound.metresBetween(old.x[i], old.y[i], old.x[old.next[i]], old.y[old.next[i]]),
      0,
    );
    if (Math.abs(area) * bound.scale[0] * bound.scale[1] > 2 * length * this.limit) return false;
    const unitsOf = (ordinates: number[], nudge: number): number[] => {
      const unit = rounding.unitAt(ordinates[run.start]);
      const units = vertices.map((vertex) => Math.round(ordinates[vertex] / unit + nudge));
      return units.map((count) => count - units[0]);
    };
    return NUDGES.some((across) =>
      NUDGES.some((up) => {
        const [x, y] = [unitsOf(old.x, across), unitsOf(old.y, up)];
        const rounded = x.reduce((sum, _, i) => sum + x.at(i - 1)! * y[i] - x[i] * y.at(i - 1)!, 0);
        return rounded * area <= 0;
      }),
    );
  }
}

// In units of the last digit. An ordinate this near to halfway may have been rounded either way.
const NUDGES = [0, -0.05, 0.05];
const MOST_SPIKE_EDGES = 200;
