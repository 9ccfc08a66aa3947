import { InputError } from '../base/errors';
import { ByteWriter } from '../json/bytes';
import { CanonicalWriter } from '../json/canonical';
import { type Path, formatPointer } from '../json/pointer-text';
import type { Position } from '../json/position';
import { Kind, ROOT, type Tape, type Token } from '../json/tape';
import { digest } from '../schemes/algorithms';
import { cleans } from '../schemes/cleaning';
import { subjectContent } from '../schemes/hash';
import { DEFAULT_RECIPE, type Recipe, isDefaultRecipe } from '../schemes/recipe';
import type { Match } from './match';
import type { HashQuery } from './query';

/** A token that has the hash, and in what way. */
export type Hit = [token: Token, what: string];

/** Finds the values on a tape that have a hash, by the user's recipe or as their canonical fingerprint. */
export class ValueSearch extends CanonicalWriter {
  private readonly recipe: Recipe;
  private readonly isCanonical: boolean;
  private readonly isDefault: boolean;
  private hits: Hit[] = [];

  constructor(
    private readonly query: HashQuery,
    recipe: Recipe,
  ) {
    super(new ByteWriter());
    this.recipe = { ...recipe, encoding: DEFAULT_RECIPE.encoding };
    this.isCanonical = recipe.scheme === 'canonical' && !cleans(recipe.cleaning);
    this.isDefault = isDefaultRecipe(this.recipe);
  }

  hitsOn(tape: Tape): Hit[] {
    this.hits = [];
    this.out.length = 0;
    this.write(tape, ROOT);
    return this.hits;
  }

  /** A value's canonical text is a span of its parent's, so the text is written once however deep the nesting. */
  override write(tape: Tape, token: Token): void {
    const { out, query } = this;
    const start = out.length;
    super.write(tape, token);
    const canonical = out.bytes.subarray(start, out.length);
    if (!this.isDefault && this.matchesByRecipe(tape, token, canonical)) this.hits.push([token, 'value']);
    else if (query.matches(digest(canonical, 'sha256', 'hex')) && !tape.flawIn(token)) {
      this.hits.push([token, this.isDefault ? 'value' : 'canonical fingerprint']);
    }
  }

  private matchesByRecipe(tape: Tape, token: Token, canonical: Buffer): boolean {
    const { recipe, query, isCanonical } = this;
    try {
      const content = isCanonical ? canonical : subjectContent({ kind: 'json', tape, token }, recipe);
      return query.matches(digest(content, recipe.algorithm, 'hex')) && !(isCanonical && tape.flawIn(token));
    } catch (error) {
      // A value that the scheme refuses did not give the hash.
      if (error instanceof InputError) return false;
      throw error;
    }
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
