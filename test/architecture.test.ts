import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import root from '../scripts/root';

const source = join(root, 'src');
const files = fs.readdirSync(source, { recursive: true }).filter((name) => name.endsWith('.ts'));
const textOf = (file) => fs.readFileSync(join(source, file), 'utf8');

describe('the source', () => {
  it('has no import circle, even of types', () => {
    const done = new Set();
    function visit(file, trail) {
      assert.ok(!trail.includes(file), [...trail.slice(trail.indexOf(file)), file].join(' → '));
      if (done.has(file)) return;
      for (const [, path] of textOf(file).matchAll(/(?:from |import\()'(\.[^']*)'/g)) {
        const stem = join(dirname(file), path);
        const target = [`${stem}.ts`, join(stem, 'index.ts')].find((name) => files.includes(name));
        if (target) visit(target, [...trail, file]);
      }
      done.add(file);
    }
    for (const file of files) visit(file, []);
    assert.equal(done.size, files.length);
  });

  it('exports no name from two files', () => {
    // The browser's entry point stands in for the library's, and each command's file has a `define`.
    const names = files
      .filter((file) => file !== 'browser.ts')
      .flatMap((file) => {
        const exported = textOf(file).matchAll(
          /^export (?:abstract |async |const )?(?:function\*?|class|interface|type|const|enum) (\w+)/gm,
        );
        return [...new Set(Array.from(exported, ([, name]) => name))];
      });
    assert.deepEqual([...new Set(names.filter((name, index) => names.indexOf(name) !== index))], ['define']);
  });
});
