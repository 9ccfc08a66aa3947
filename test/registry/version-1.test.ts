import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { listSources, verify } from '../../src';
import { loadRegistry } from '../../src/registry/storage';
import { jsonLines } from '../support/cli';
import { REGISTRY, sha256, user } from './support';

const FIXTURES = join(__dirname, '../fixtures/version-1');
const SIGNED_BY = 'signed by publisher@example.org (SHA256:+IVKiPAMsM3zjstG90L3mgLsoqEpEHRYP6N5/oAPc7o)';

function withFixtures() {
  const someone = user();
  fs.cpSync(FIXTURES, someone.folder, { recursive: true });
  return someone;
}

describe('files of version 1', () => {
  const ORIGINALS = {
    defaults: 'places.geojson',
    exact: 'places.geojson',
    forgiving: 'places.geojson',
    projected: 'lots.geojson',
    published: 'places.geojson --signer publisher.pub',
    records: 'stock.json --at /result/rows',
    table: 'gauges.csv --longitude x --latitude y',
  };
  for (const [source, original] of Object.entries(ORIGINALS)) {
    it(`match the original of the source "${source}"`, () => {
      withFixtures().must(`verify ${original} --source ${source} --strict --registry registry.jsonl`);
    });
  }

  it('match the file of each format that they were made from, with no entry missing', async () => {
    const folder = join(__dirname, '../fixtures/first-release');
    const registry = join(folder, 'registry.jsonl');
    const sources = await listSources({ registry });
    assert.equal(sources.length, 15);
    for (const { name, count } of sources) {
      const found = new Set();
      for await (const verdict of verify(join(folder, name), { registry, sources: [name] })) {
        assert.deepEqual([name, verdict.status, verdict.notes], [name, 'match', []]);
        found.add(verdict.geometry + verdict.properties);
      }
      assert.equal(found.size, count, name);
    }
  });

  it('forgive what their rules forgave, and no more', () => {
    const { read, write, run } = withFixtures();
    const edits = [
      ['Café  du', 'Café du'],
      [',47]', ']'],
      ['"floors":2', '"floors":"2"'],
      ['Green', 'Grey'],
    ];
    write(
      'copy.geojson',
      edits.reduce((text, [from, to]) => text.replace(from, to), read('places.geojson')),
    );
    const statuses = (source) =>
      jsonLines(run(`verify copy.geojson --source ${source} --format jsonl --registry registry.jsonl`).stdout).map(
        ({ status }) => status,
      );
    assert.deepEqual(statuses('forgiving'), ['match', 'match', 'properties-changed']);
    assert.deepEqual(statuses('exact'), ['both-changed', 'match', 'properties-changed']);
    assert.deepEqual(statuses('defaults'), ['unknown', 'match', 'properties-changed']);
  });

  it('hold their values', async () => {
    const { sources } = await loadRegistry(join(FIXTURES, 'registry.jsonl'));
    assert.deepEqual(sources.at(-1).values, [
      [sha256('{"a":1}'), 'settings'],
      [sha256('[]'), null],
    ]);
  });

  it('are written back byte for byte', () => {
    const { must, read } = withFixtures();
    const before = read('registry.jsonl');
    must('register lots.geojson --source another --registry registry.jsonl');
    must('remove another --registry registry.jsonl');
    assert.equal(read('registry.jsonl'), before);
  });

  it('can be imported with their signature', () => {
    const { must, read } = withFixtures();
    must('import published.jsonl --signer publisher.pub');
    assert.ok(must('sources').stdout.includes(SIGNED_BY));
    assert.equal(read(REGISTRY).replace(/,"signature":"[^"]+"/, ''), read('published.jsonl'));
  });
});
