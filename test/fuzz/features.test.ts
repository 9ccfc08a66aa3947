import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { createScanner, findNodeAtLocation } from 'jsonc-parser';
import { InputError } from '../../src/base/errors';
import { FeatureReader } from '../../src/features/feature-reader';
import { canonicalBytes } from '../../src/json/canonical';
import { forAll, splitAt } from '../support/property';
import { canonicalOf, treeOf } from './oracle';
import { cuts, edited, edits, listOf, objectText } from './texts';

const feature = fc
  .tuple(objectText, fc.constantFrom('null', '{"type":"Point","coordinates":[1.5,-2]}'), fc.boolean())
  .map(([properties, geometry, isTypeFirst]) => {
    const members = ['"type":"Feature"', `"geometry":${geometry}`, `"properties":${properties}`];
    return `{${isTypeFirst ? members : members.reverse()}}`;
  });
const list = listOf('[', feature, ']');
const collection = fc.oneof(
  list.map((features) => `{"type":"FeatureCollection","features":${features}}`),
  list.map((features) => `{"features":${features},"bbox":[0,0,1,1],"type":"FeatureCollection"}`),
);
const sequence = fc
  .tuple(fc.array(feature, { maxLength: 4 }), fc.constantFrom('\n', '\r\n', '\n\x1e'))
  .map(([features, between]) => features.join(between));
const nested = fc.tuple(collection, feature).map(([all, one]) => `{"a":[1,{"b":${all}}],"c":${one}}`);

function read(chunks, options = {}) {
  const features = [];
  const reader = new FeatureReader(({ tape, form, start, end, problem }) => {
    features.push({
      form,
      text: tape.bytes.toString('utf8', start, end),
      position: reader.countTo(start).position,
      problem: problem?.reason,
      canonical: problem ? undefined : canonicalBytes(tape).toString(),
    });
  }, options);
  try {
    for (const chunk of chunks) reader.push(chunk);
    reader.end();
    return { features };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { features, error: error.message };
  }
}

/** Whether a text is whole values one after another, with at most commas and record separators between them. */
function isSequence(text) {
  const scanner = createScanner(text, true);
  let depth = 0;
  let start = 0;
  while ((scanner.scan(), scanner.getTokenOffset() < text.length)) {
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    if (depth === 0 && (token === ',' || token.replaceAll('\x1e', '') === '')) continue;
    if (depth === 0) start = scanner.getTokenOffset();
    depth += Number(token === '{' || token === '[') - Number(token === '}' || token === ']');
    if (depth <= 0 && !treeOf(text.slice(start, scanner.getPosition()))) return false;
  }
  return depth === 0;
}

describe('the reader of features, fuzzed', () => {
  it('gives the same result, or the same error, however the text is cut', () =>
    forAll(
      fc.property(
        fc.oneof(collection, list, sequence, nested),
        edits,
        cuts,
        fc.boolean(),
        (text, changes, at, searches) => {
          const bytes = edited(text, changes);
          const whole = read([bytes], { searches });
          assert.deepEqual(read(splitAt(bytes, at), { searches }), whole);
          assert.deepEqual(
            read(
              Array.from(bytes, (byte) => Buffer.of(byte)),
              { searches },
            ),
            whole,
          );
        },
      ),
      500,
    ));

  it('gives the text of a stray slash that starts a chunk', () => {
    const { features } = read(
      ['{"a":1}\n{"a":2}\n', '/ a stray slash, in a later chunk\n'].map((text) => Buffer.from(text)),
    );
    assert.equal(features.at(-1).text, '/ a stray slash, in a later chunk');
  });

  it("finds a collection's features where jsonc-parser does, and never passes a text that it refuses", () =>
    forAll(
      fc.property(collection, edits, cuts, (original, changes, at) => {
        const bytes = edited(original, changes);
        const text = bytes.toString();
        const { features, error } = read(splitAt(bytes, at));
        const tree = treeOf(text);
        if (!tree) return assert.ok(error || features.some(({ form }) => form === 'broken') || isSequence(text));
        const items = findNodeAtLocation(tree, ['features']);
        const isCollection = findNodeAtLocation(tree, ['type'])?.value === 'FeatureCollection';
        if (!isCollection || items?.type !== 'array' || !isUtf8(bytes)) return;
        if (error) return assert.match(error, /given twice|has a list of "features"/);
        assert.deepEqual(
          features.map(({ position, text }) => [position.offset, text]),
          items.children.map(({ offset, length }) => [offset, text.slice(offset, offset + length)]),
        );
        features.forEach(({ form, canonical }, i) => {
          const isTyped = /^feature$/i.test(findNodeAtLocation(items.children[i], ['type'])?.value ?? 'Feature');
          if (form === 'feature' && isTyped) assert.equal(canonical, canonicalOf(items.children[i], text));
        });
      }),
      1000,
    ));
});
