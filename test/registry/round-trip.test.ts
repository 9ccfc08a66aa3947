import assert from 'node:assert/strict';
import fc from 'fast-check';
import { makeSource } from '../../src/registry/make-source';
import { readRegistry } from '../../src/registry/registry-reader';
import { registryText } from '../../src/registry/storage';
import { cuts } from '../fuzz/texts';
import { forAll, splitAt } from '../support/property';
import { sources, textOf } from './registries';
import { FORMAT_LINE, collection, place, valueLines } from './support';

const written = async (registry) => Buffer.concat(await registryText(registry)).toString();
const rewritten = async (bytes, at = []) => written(await readRegistry(splitAt(Buffer.from(bytes), at)));

/** As Python's `json.dumps` writes it: spaces, and nothing but ASCII. */
const likePython = (value) =>
  JSON.stringify(value, null, 1)
    .replace(/\n */g, ' ')
    .replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

describe('reading and writing a registry', () => {
  const SAVED = {
    'as it is': (text) => text,
    'with a byte-order mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'with no last line end': (text) => text.slice(0, -1),
    'with empty lines': (text) => text.replaceAll('\n', '\n\n'),
    'as UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  };
  for (const [how, save] of Object.entries(SAVED)) {
    it(`gives back the same bytes for a file saved ${how}, however it is cut`, () =>
      forAll(
        fc.asyncProperty(sources, cuts, async (list, at) => {
          assert.equal(await rewritten(save(textOf(list)), at), textOf(list));
        }),
        100,
      ));
  }

  it("reads another program's spacing and escapes, and its order of sources", () =>
    forAll(
      fc.asyncProperty(sources, async (list) => {
        assert.equal(await rewritten(textOf(list.toReversed(), likePython)), textOf(list));
      }),
    ));

  it('keeps members that it does not know, at every level, with all their digits', async () => {
    const features = textOf([{ name: 'a', kind: 'features', entries: [], unknown: { file: { path: 'a', url: 'b' } } }]);
    const text = `${features}${valueLines('b', 1)}`
      .replace(FORMAT_LINE, FORMAT_LINE.replace('}', ',"by":[9007199254740993]}'))

      .replace('"kind":"values"', '"early":{},"kind":"values"');
    assert.equal(await rewritten(text), text);
  });

  it('writes the same bytes whatever the order of the features, and however often they repeat', () => {
    const ordinate = fc.double({ min: -90, max: 90, noNaN: true });
    const properties = fc.dictionary(fc.constantFrom('a', 'b', 'ref'), fc.oneof(fc.nat(3), fc.string(), fc.boolean()));
    const feature = fc.tuple(fc.nat(3), properties, fc.tuple(ordinate, ordinate)).map((parts) => place(...parts));
    const twoOrders = fc
      .array(feature, { minLength: 1 })
      .chain((list) =>
        fc.tuple(fc.constant(list), fc.shuffledSubarray([...list, list[0]], { minLength: list.length + 1 })),
      );
    const registered = async (features) => {
      const input = { chunks: [Buffer.from(JSON.stringify(collection(...features)))] };
      return written({ sources: [(await makeSource('a', input, { rules: { idField: 'ref' } })).source] });
    };
    return forAll(
      fc.asyncProperty(twoOrders, async ([features, shuffled]) => {
        const text = await registered(features);
        assert.equal(await registered(shuffled), text);
        assert.equal(await rewritten(text), text);
        const entries = text.split('\n').slice(2, -1);
        assert.deepEqual(entries, [...new Set(entries)].sort());
      }),
    );
  });
});
