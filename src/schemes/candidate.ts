import { InputError } from '../base/errors';
import { toValue } from '../json/parse';
import type { Path } from '../json/pointer-text';
import { Kind, ROOT, Tape, type Token, TokenCell } from '../json/tape';
import { subjectContent } from './hash';
import { withDoubles } from './long-integers';
import type { Recipe } from './recipe';
import type { Content } from './scheme';
import { schemeNamed } from './schemes';
import type { LiteralSubject, Subject } from './subject';
import { childrenOf } from './values';

/** A tape that decodes each token once, for hundreds of recipes to read. The tape that it copies must not be reused. */
export class DecodedTape extends Tape {
  private readonly texts: string[] = [];
  private readonly strings: string[] = [];

  constructor({ bytes, cells, flaws }: Tape) {
    super(0);
    this.layOver(bytes);
    this.cells = cells;
    this.flaws = flaws;
    this.texts.length = this.strings.length = this.next(ROOT) / TokenCell.PerToken;
  }

  override text(token: Token): string {
    return (this.texts[token / TokenCell.PerToken] ??= super.text(token));
  }

  override string(token: Token): string {
    return (this.strings[token / TokenCell.PerToken] ??= super.string(token));
  }
}

/** A subject that recipes are tried on, and its place in the one that was given. */
export class Candidate {
  private parsed: LiteralSubject | undefined;

  constructor(
    readonly subject: Subject,
    readonly path: Path = [],
  ) {}

  /** What `JSON.parse` gives, built once for all the schemes that see that. */
  get value(): unknown {
    return this.subject.kind === 'text' ? undefined : this.asParsed().value;
  }

  /** What a recipe hashes. Nothing if its scheme refuses the value, and so did not make the hash. */
  contentBy(recipe: Recipe): Content | undefined {
    const readsText = recipe.scheme === 'canonical' || recipe.scheme === 'text' || schemeNamed(recipe.scheme).dialect;
    try {
      return subjectContent(readsText ? this.subject : this.asParsed(), recipe);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  children(): Candidate[] {
    const { subject, path } = this;
    if (subject.kind === 'text') return [];
    if (subject.kind === 'literal') {
      const children = childrenOf(subject.value) ?? [];
      return children.map(([step, value]) => new Candidate(literalOf(value), [...path, String(step)]));
    }
    const { tape, token } = subject;
    const child = (step: string | number, value: Token): Candidate =>
      new Candidate({ kind: 'json', tape, token: value }, [...path, step]);
    if (tape.kind(token) === Kind.Array) return tape.items(token).map((item, index) => child(index, item));
    return tape.keys(token).map((key) => child(tape.string(key), tape.valueAfter(key)));
  }

  private asParsed(): LiteralSubject {
    const { subject } = this;
    if (subject.kind !== 'json') return subject as LiteralSubject;
    return (this.parsed ??= literalOf(withDoubles(toValue(subject.tape, subject.token))));
  }
}

function literalOf(value: unknown): LiteralSubject {
  return { kind: 'literal', value, losses: [] };
}
