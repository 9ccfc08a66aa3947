import { ByteWriter } from '../json/bytes';
import { CanonicalWriter } from '../json/canonical';
import { type Path, formatPointer } from '../json/pointer-text';
import type { Position } from '../json/position';
import { Kind, ROOT, type Tape, type Token } from '../json/tape';
import { algorithmNamed, digest } from '../schemes/algorithms';
import { distinctOn } from '../schemes/attempts';
import { Candidate } from '../schemes/candidate';
import { cleans } from '../schemes/cleaning';
import type { AlgorithmName } from '../schemes/options';
import { type Recipe, describeScheme } from '../schemes/recipe';
import type { Content } from '../schemes/scheme';
import type { Match } from './match';
import type { SearchPlan } from './plan';
import type { HashQuery } from './query';

/** A token that has the hash, and in what way. */
export type Hit = [token: Token, what: string];

/** Finds the values on a tape that have a hash, by the recipes of a plan or as their canonical fingerprint. */
export class ValueSearch extends CanonicalWriter {
  private readonly isCanonical: boolean;
  /** Those of the plan's other recipes that write the present tape each in its own way. */
  private distinct: Recipe[] = [];
  private hits: Hit[] = [];

  constructor(
    private readonly query: HashQuery,
    private readonly plan: SearchPlan,
  ) {
    super(new ByteWriter());
    this.isCanonical = describeScheme(plan.recipe) === 'canonical' && !cleans(plan.recipe.cleaning);
  }

  hitsOn(tape: Tape): Hit[] {
    this.hits = [];
    this.out.length = 0;
    this.distinct = distinctOn(new Candidate({ kind: 'json', tape, token: ROOT }), this.plan.others);
    this.write(tape, ROOT);
    return this.hits;
  }

  /** A value's canonical text is a span of its parent's, so the text is written once however deep the nesting. */
  override write(tape: Tape, token: Token): void {
    const { out } = this;
    const start = out.length;
    super.write(tape, token);
    const what = this.howItMatches(tape, token, out.bytes.subarray(start, out.length));
    if (what) this.hits.push([token, what]);
  }

  private howItMatches(tape: Tape, token: Token, canonical: Buffer): string | undefined {
    const { plan, isCanonical } = this;
    const asCanonical = this.algorithmOf(canonical);
    const isFingerprint = asCanonical !== undefined && !tape.flawIn(token);
    if (isCanonical && isFingerprint && asCanonical === plan.recipe.algorithm) return 'value';
    if (isCanonical && !isFingerprint && plan.others.length === 0) return undefined;

    const value = new Candidate({ kind: 'json', tape, token });
    const own = isCanonical ? undefined : this.algorithmOf(value.contentBy(plan.recipe));
    if (own) return own === plan.recipe.algorithm ? 'value' : `value, by ${algorithmNamed(own).description}`;
    if (isFingerprint && asCanonical === 'sha256') return 'canonical fingerprint';
    if (isFingerprint) {
      return `value, by ${isCanonical ? '' : 'canonical and '}${algorithmNamed(asCanonical).description}`;
    }
    return this.distinct.some((recipe) => this.algorithmOf(value.contentBy(recipe)))
      ? this.describeOthers(value)
      : undefined;
  }

  /** Names each scheme that gives the hash, with the fewest options that do. */
  private describeOthers(value: Candidate): string | undefined {
    const schemes = new Map<string, string>();
    let algorithm: AlgorithmName | undefined;
    for (const recipe of this.plan.others) {
      const fitting = schemes.has(recipe.scheme) ? undefined : this.algorithmOf(value.contentBy(recipe));
      if (fitting) schemes.set(recipe.scheme, describeScheme(recipe));
      algorithm ??= fitting;
    }
    return algorithm && `value, by ${[...schemes.values()].join(' or ')}, and ${algorithmNamed(algorithm).description}`;
  }

  private algorithmOf(content: Content | undefined): AlgorithmName | undefined {
    if (content === undefined) return undefined;
    return this.plan.algorithms.find((algorithm) => this.query.matches(digest(content, algorithm, 'hex')));
  }
}

/** Gives each hit its place, in one walk however many there are. `positionOf` is asked for bytes in their order. */
export function placeHits(tape: Tape, hits: Hit[], base: Path, positionOf: (byte: number) => Position): Match[] {
  const sorted = hits.toSorted((a, b) => a[0] - b[0]);
  const matches: Match[] = [];
  const path = [...base];
  const nextToken = (): Token => sorted[matches.length]?.[0] ?? Infinity;

  function walk(token: Token): void {
    while (nextToken() === token) {
      const { line, column } = positionOf(tape.start(token));
      matches.push({ line, column, pointer: formatPointer(path), what: sorted[matches.length][1] });
    }
    const inObject = tape.kind(token) === Kind.Object;
    for (let child = tape.first(token), index = 0; nextToken() < tape.next(token); index++) {
      const value = inObject ? tape.valueAfter(child) : child;
      if (nextToken() < tape.next(value)) {
        path.push(inObject ? tape.string(child) : index);
        walk(value);
        path.pop();
      }
      child = tape.next(value);
    }
  }

  walk(ROOT);
  return matches;
}
