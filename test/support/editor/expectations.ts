import assert from 'node:assert/strict';
import { listSources } from '../../../src';
import { eventually } from './eventually';

/** Assertions that wait for what the editor shows. `current` gives the editor, which starts after they are made. */
export function expectations(current) {
  const rows = async (view) =>
    (await current().treeRows(view)).map(({ label, description }) => `${label} ${description}`.trim());
  return {
    iconsAre(expected) {
      const files = Object.entries(expected).map(([line, mark]) => [line, `${mark}-dark.svg`]);
      return eventually(async () => assert.deepEqual(await current().gutterIcons(), Object.fromEntries(files)));
    },
    statusIs: (text) =>
      eventually(async () => {
        const items = await current().statusBar();
        assert.ok(items.includes(text), items.join(' | '));
      }),
    hasRow: (view, pattern) => eventually(async () => assert.match((await rows(view)).join('\n'), pattern)),
    says: (pattern) => eventually(async () => assert.match((await current().notifications()).join('\n'), pattern)),
    sources: () => listSources({ registry: current().path('.fingerprints.jsonl') }),
  };
}
