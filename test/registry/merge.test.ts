import assert from 'node:assert/strict';
import fc from 'fast-check';
import { textInput } from '../../src/documents/text';
import { headerOf } from '../../src/registry/header';
import { makeSource, makeValueSource } from '../../src/registry/make-source';
import { mergeSource } from '../../src/registry/merge/merge';
import { Conflict } from '../../src/registry/merge/sides';
import { forAll } from '../support/property';
import { sha256 } from './support';

/** A feature is written `kind@x#id`. One with no `@x` has no geometry, and one with no `#id` has no id. */
async function sourceOf(features: string[]) {
  const list = features.map((text) => {
    const [, kind, x, id] = /^(\w+)(?:@(\d+))?(?:#(\w+))?$/.exec(text)!;
    const geometry = x === undefined ? null : { type: 'Point', coordinates: [Number(x), 0] };
    return { type: 'Feature', id, properties: { kind }, geometry };
  });
  const text = JSON.stringify({ type: 'FeatureCollection', features: list });
  return (await makeSource('s', textInput(text), { rules: { idField: 'id' } })).source;
}

const CONFLICT = 'conflict';

function digestOfMerge([base, ours, theirs]) {
  try {
    return mergeSource({ base, ours, theirs }).digest;
  } catch (error) {
    if (error instanceof Conflict) return CONFLICT;
    throw error;
  }
}

/** Which side is ours must make no difference. */
async function merged(...sides: string[][]) {
  const [base, ours, theirs] = await Promise.all(sides.map(sourceOf));
  const digest = digestOfMerge([base, ours, theirs]);
  assert.equal(digestOfMerge([base, theirs, ours]), digest);
  return digest;
}

describe('merging entries', () => {
  /** The base, our side, their side, and the result. */
  const CASES = {
    'one of two like features moved twice': ['a@1 a@2', 'a@3 a@2', 'a@4 a@2', CONFLICT],
    'one of two like features moved and removed': ['a@1 a@2', 'a@3 a@2', 'a@2', CONFLICT],
    'both halves changed twice': ['a@1 z@9', 'b@2 z@9', 'c@3 z@9', CONFLICT],
    'both halves changed, and removed': ['a@1 z@9', 'b@2 z@9', 'z@9', CONFLICT],
    'one of two features on a point edited twice': ['a@1 b@1', 'c@1 b@1', 'd@1 b@1', CONFLICT],
    'a record edited twice': ['a z', 'b z', 'c z', CONFLICT],
    'a record edited and removed': ['a z', 'b z', 'z', CONFLICT],
    'a feature with a repeated id edited twice': ['a@1#1 b@2#1', 'c@3#1 b@2#1', 'd@4#1 b@2#1', CONFLICT],
    'a feature renumbered and removed': ['a@1#1 z@9#9', 'a@1#2 z@9#9', 'z@9#9', CONFLICT],
    'a feature that lost its id, and was removed': ['a@1#1 z@9#9', 'b@2 z@9#9', 'z@9#9', CONFLICT],
    'an id removed, and given a second version': ['a@1#1 z@9#9', 'z@9#9', 'a@1#1 b@2#1 z@9#9', CONFLICT],
    'an edit that fits two features, one of them removed': ['a@1 b@2 z@9', 'b@1 z@9', 'a@1 z@9', CONFLICT],
    'a shared addition that may hide two moves': ['a@1 a@2', 'a@3 a@5 a@2', 'a@4 a@5 a@2', CONFLICT],
    'two additions on one point': ['z@9', 'a@1 z@9', 'b@1 z@9', CONFLICT],
    'two additions with the same new values': ['z@9', 'a@1 z@9', 'a@2 z@9', CONFLICT],
    'two additions with one repeated id': ['a@1#1 b@2#1', 'a@1#1 b@2#1 c@3#1', 'a@1#1 b@2#1 d@4#1', CONFLICT],
    'two additions with one repeated id, and a removal': ['a@1#1 b@2#1', 'a@1#1 b@2#1 c@3#1', 'a@1#1 d@4#1', CONFLICT],
    'two like features, each moved by one side': ['a@1 a@2', 'a@3 a@2', 'a@1 a@4', 'a@3 a@4'],
    'features on a point, each edited by one side': ['a@1 b@1 c@1', 'd@1 e@1 c@1', 'a@1 b@1 f@1', 'd@1 e@1 f@1'],
    'two features given the same values': ['a@1 b@2', 'c@1 b@2', 'a@1 c@2', 'c@1 c@2'],
    'two features moved to one point': ['a@1 b@2', 'a@3 b@2', 'a@1 b@3', 'a@3 b@3'],
    'two records, each edited by one side': ['a b', 'c b', 'a d', 'c d'],
    'two features with one id, each edited by one side': ['a@1#1 b@2#1', 'c@1#1 b@2#1', 'a@1#1 d@2#1', 'c@1#1 d@2#1'],
    'the same edit of both halves, and a removal': ['a@1 y@8 z@9', 'b@2 z@9', 'b@2 y@8 z@9', 'b@2 z@9'],
    'the same edit, and an addition': ['a@1 a@2', 'b@1 a@2 a@3', 'b@1 a@2', 'b@1 a@2 a@3'],
    'the same edit, and another on its point': ['a@1 b@1', 'a@2 c@1', 'a@2 b@1', CONFLICT],
    'the same removal, and a move of another': ['a@1 b@2', 'b@3', 'b@2', 'b@3'],
    'the same removal, and an addition with another id': ['a@1#1 z@9#9', 'b@2#2 z@9#9', 'z@9#9', 'b@2#2 z@9#9'],
    'two additions with common values': ['a@1', 'a@1 a@2', 'a@1 a@3', 'a@1 a@2 a@3'],
    'two additions on one point with different ids': ['z@9#9', 'a@1#1 z@9#9', 'b@1#2 z@9#9', 'a@1#1 b@1#2 z@9#9'],
  };
  for (const [title, [base, ours, theirs, result]] of Object.entries(CASES)) {
    it(`${result === CONFLICT ? 'refuses' : 'merges'} ${title}`, async () => {
      const expected = result === CONFLICT ? CONFLICT : (await sourceOf(result.split(' '))).digest;
      assert.equal(await merged(...[base, ours, theirs].map((side) => side.split(' '))), expected);
    });
  }

  it('treats values as records, with a label for an id', () => {
    const values = (text) =>
      makeValueSource(
        'v',
        text.split(' ').map((each) => [sha256(each[0]), each.slice(1) || null]),
      );
    assert.equal(digestOfMerge(['a z', 'b z', 'c z'].map(values)), CONFLICT);
    assert.equal(digestOfMerge(['a1 z9', 'b1 z9', 'z9'].map(values)), CONFLICT);
    assert.equal(digestOfMerge(['a1 z9', 'b2 z9', 'c3 z9'].map(values)), values('b2 c3 z9').digest);
  });

  // The model knows which feature is which. Features share values, points and ids freely, but an edit or a new feature
  // brings values of its own: one that took another feature's could not be told from an edit of that feature.
  const EDITS = ['keep', 'keep', 'keep', 'remove', 'rename', 'move', 'both'];
  const edit = fc.record({ does: fc.constantFrom(...EDITS), variant: fc.nat(1) });
  const modelled = fc.record({
    kind: fc.nat(3),
    x: fc.option(fc.nat(3), { nil: undefined }),
    id: fc.nat(2),
    isNew: fc.constantFrom(false, false, false, true),
    ours: edit,
    theirs: edit,
  });
  const ID_SCHEMES = {
    none: () => '',
    unique: (_, index) => `#${index}`,
    repeated: ({ id, isNew }, index) => `#${isNew ? `n${index}` : id}`,
  };

  /** A feature in the base and on each side, or nothing where it is absent. */
  function versionsOf(feature, index, scheme) {
    const written = (kind, x) => `k${kind}${x === undefined ? '' : `@${x}`}${ID_SCHEMES[scheme](feature, index)}`;
    const base = feature.isNew ? undefined : written(feature.kind, feature.x);
    const [ours, theirs] = [feature.ours, feature.theirs].map(({ does, variant }) => {
      if (does === 'keep' || does === 'remove') return does === 'keep' ? base : undefined;
      const own = 100 + 10 * index;
      if (feature.isNew) return written(own + variant, own);
      return written(does === 'move' ? feature.kind : own + variant, does === 'rename' ? feature.x : own + variant);
    });
    return { base, ours, theirs };
  }

  it('gives both sides their edits, or a conflict, which it always is where they differ on a feature', async () => {
    const outcomes = new Set();
    const features = fc.uniqueArray(modelled, {
      selector: ({ kind, x }) => `${kind}@${x}`,
      minLength: 1,
      maxLength: 5,
    });
    const property = fc.asyncProperty(features, fc.constantFrom(...Object.keys(ID_SCHEMES)), async (all, scheme) => {
      const versions = all.map((feature, index) => versionsOf(feature, index, scheme));
      const lists = ['base', 'ours', 'theirs'].map((side) => versions.flatMap((each) => each[side] ?? []));
      const shared = versions.filter(({ base, ours, theirs }) => ours !== base && theirs !== base);
      const digest = await merged(...lists);
      outcomes.add(digest === CONFLICT);
      if (shared.some(({ ours, theirs }) => ours !== theirs)) return assert.equal(digest, CONFLICT);
      // With no unique id, what both did to one feature may be confused with what one did to another.
      if (scheme !== 'unique' && shared.length > 0 && digest === CONFLICT) return;
      const both = versions.flatMap(({ base, ours, theirs }) => (ours === base ? theirs : ours) ?? []);
      assert.equal(digest, (await sourceOf(both)).digest);
    });
    await forAll(property, 400);
    assert.equal(outcomes.size, 2);
  });
});

describe("merging the records of a source's files", () => {
  const file = (path, sha256?, members = {}) => ({ path, ...(sha256 && { sha256 }), ...members });
  const [A, B] = [file('a', 'A'), file('b', 'B')];

  /** Each side is its features and then its files. */
  async function filesAfter(...sides) {
    const [base, ours, theirs] = await Promise.all(
      sides.map(async ([features, file, ...more]) => ({
        ...(await sourceOf(features.split(' '))),
        file,
        moreFiles: more.length > 0 ? more : undefined,
      })),
    );
    const source = mergeSource({ base, ours, theirs });
    const header = headerOf(source, source.digest);
    return [header.file, ...((header.moreFiles as object[]) ?? [])];
  }

  const BASE = ['a@1 b@2', A, B];
  const [NEW_A, NEW_B] = [file('a', 'A2'), file('b', 'B2')];
  const ACCEPTED = file('c', undefined, { accepted: true, later: [1] });
  const CASES = {
    'takes the file that each updated': [
      ['c@1 b@2', NEW_A, B],
      ['a@1 d@2', A, NEW_B],
      [NEW_A, NEW_B],
    ],
    'leaves out a file that one dropped': [['c@1 b@2', NEW_A, B], ['a@1', A], [NEW_A]],
    'follows a file that became the main one': [['b@2', B], ['a@1 d@2', A, NEW_B], [NEW_B]],
    'takes an added file, with all its members': [
      ['c@1 b@2', NEW_A, B],
      ['a@1 b@2 c@3', A, B, ACCEPTED],
      [NEW_A, B, ACCEPTED],
    ],
    'has no checksum for a file that both updated': [
      ['a@1 b@2 c@3', A, file('b', 'B2', { later: 1 })],
      ['a@1 b@2 d@4', A, file('b', 'B3', { encoding: 'latin1' })],
      [A, file('b', undefined, { later: 1, encoding: 'latin1', whole: true })],
    ],
    'has no checksum for a file whose entry the other may have replaced': [
      ['a@1 e@5 b@2', NEW_A, B],
      ['c@1 b@2', A, B, ACCEPTED],
      [file('a'), B, ACCEPTED],
    ],
    'follows a main file that one renamed and the other updated': [
      ['a@1 b@2', file('z', 'A'), B],
      ['c@1 b@2', NEW_A, B],
      [file('z'), B],
    ],
  };
  for (const [title, [ours, theirs, expected]] of Object.entries(CASES)) {
    it(title, async () => {
      assert.deepEqual(await filesAfter(BASE, ours, theirs), expected);
      assert.deepEqual(await filesAfter(BASE, theirs, ours), expected);
    });
  }

  it('refuses a file that one dropped and the other updated', async () => {
    await assert.rejects(filesAfter(BASE, ['a@1', A], ['a@1 b@2 c@3', A, NEW_B]), /we dropped its file "b"/);
  });

  it('refuses a file that they read in different ways', async () => {
    const readAs = (encoding) => ['a@1 b@2', A, { ...B, encoding }];
    await assert.rejects(filesAfter(BASE, readAs('latin1'), readAs('latin2')), /both sides changed "encoding"/);
  });
});
