import assert from 'node:assert/strict';
import fc from 'fast-check';
import { InputError } from '../../src/base/errors';
import { toHex } from '../../src/json/digest';
import { readRegistry } from '../../src/registry/registry-reader';
import { registryText } from '../../src/registry/storage';
import { sources, textOf } from '../registry/registries';
import { sha256 } from '../registry/support';
import { forAll, splitAt } from '../support/property';
import { canonicalOf, treeOf, unlessThrown } from './oracle';
import { cuts, edited, edits } from './texts';

const isHash = (value) => typeof value === 'string' && /^[0-9a-f]{64}$/.test(value);

/** Each source's entries as they would stand on their lines, or the error. */
async function read(chunks) {
  try {
    const registry = await readRegistry(chunks);
    const entries = registry.sources.map((source) => {
      if (source.kind === 'values') return source.values;
      const all = Array.from({ length: source.entries.count }, (_, i) => source.entries.get(i));
      return all.map(({ geometry, properties, id, alternates }) => [
        toHex(geometry),
        toHex(properties),
        id,
        ...alternates.map(toHex),
      ]);
    });
    return { entries, text: Buffer.concat(await registryText(registry)) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    assert.ok(error.place.line >= 1, error.message);
    return { error: error.message };
  }
}

describe('the registry reader, fuzzed', () => {
  it('refuses a damaged file with a line, or else finds entries that were there before', () =>
    forAll(
      fc.asyncProperty(sources, edits, cuts, async (list, changes, at) => {
        const original = await read([Buffer.from(textOf(list))]);
        const bytes = edited(textOf(list), changes);
        const result = await read([bytes]);
        assert.deepEqual(await read(splitAt(bytes, at)), result);
        if (result.error) return;
        const before = original.entries.map((entries) => JSON.stringify(entries));
        for (const entries of result.entries) assert.ok(before.includes(JSON.stringify(entries)));
        assert.deepEqual(await read([result.text]), result);
      }),
      1000,
    ));

  it('reads an entry as JSON.parse and jsonc-parser do, where the digest was made to fit', () => {
    const withEntry = sources.map((list) => list.find(({ entries }) => entries.length > 0)).filter(Boolean);
    return forAll(
      fc.asyncProperty(withEntry, edits, async (source, changes) => {
        const [format, header, entry] = textOf([{ ...source, entries: source.entries.slice(0, 1) }]).split('\n');
        const line = edited(entry, changes).toString();
        if (/[\r\n]/.test(line) || !line.startsWith('[')) return;
        const fitted = JSON.stringify({ ...JSON.parse(header), digest: sha256(`${line}\n`) });
        const { entries } = await read([Buffer.from(`${format}\n${fitted}\n${line}\n`)]);

        const value =
          unlessThrown(() => JSON.parse(line)) ?? unlessThrown(() => JSON.parse(canonicalOf(treeOf(line), line)));
        const textAt = source.kind === 'values' ? 1 : 2;
        const fits = (item, i) => (i === textAt ? item === null || typeof item === 'string' : isHash(item));
        const isEntry = value?.length > textAt && value.every(fits) && (textAt === 2 || value.length === 2);
        assert.deepEqual(entries, isEntry ? [[value]] : undefined);
      }),
      1000,
    );
  });
});
