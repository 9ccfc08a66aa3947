import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import root from '../../scripts/root';
import * as library from '../../src/index';
import { ALGORITHMS } from '../../src/schemes/algorithms';
import { SCHEMES } from '../../src/schemes/schemes';
import { project } from '../support/cli';

const POINT = { type: 'Point', coordinates: [1, 2] };

describe("the ES module, in another program's bundle", () => {
  const { file, write } = project();

  /** Bundles and runs a program, and gives the JSON that it prints and the bundle's size. */
  function bundled(names, code) {
    const entry = JSON.stringify(join(root, 'dist', 'esm', 'index.mjs'));
    const stdin = { contents: `import { ${names} } from ${entry}; ${code}`, resolveDir: root };
    const outfile = file('bundle.mjs');
    buildSync({ stdin, outfile, bundle: true, minify: true, format: 'esm', platform: 'node', logLevel: 'error' });
    const printed = execFileSync(process.execPath, [outfile], { encoding: 'utf8', maxBuffer: 2 ** 28 });
    return { result: JSON.parse(printed), bytes: statSync(outfile).size };
  }

  it('hashes by every scheme and algorithm, and brings no reader of formats', () => {
    const recipes = [
      ...SCHEMES.map(({ name }) => ({ scheme: name })),
      ...ALGORITHMS.map(({ name }) => ({ algorithm: name })),
    ];
    const json = JSON.stringify(POINT);
    const code = `console.log(JSON.stringify(${JSON.stringify(recipes)}.map((recipe) => fingerprintText('${json}', recipe))))`;
    const { result, bytes } = bundled('fingerprintText', code);
    assert.deepEqual(
      result,
      recipes.map((recipe) => library.fingerprintText(json, recipe)),
    );
    assert.ok(bytes < 150_000, `${bytes} bytes`);
  });

  it('reads the formats that need other packages, and a file large enough for threads', async () => {
    const features = Array.from({ length: 150_000 }, (_, n) => ({
      type: 'Feature',
      properties: { n },
      geometry: POINT,
    }));
    write('large.geojson', { type: 'FeatureCollection', features });
    write('small.geojson', { type: 'FeatureCollection', features: features.slice(0, 2) });
    const converted = ['gpkg', 'fgb', 'kml', 'shp.zip', 'xlsx'].map((extension) => file(`small.${extension}`));
    for (const path of converted) execFileSync('ogr2ogr', [path, file('small.geojson')], { stdio: 'ignore' });
    const paths = [...converted, file('large.geojson')];
    const lastOfEach = `const all = [];
      for (const path of ${JSON.stringify(paths)}) {
        let last;
        for await (last of signatures(path));
        all.push(last);
      }`;
    const AsyncFunction = (async () => {}).constructor;
    const expected = await new AsyncFunction('signatures', `${lastOfEach}; return all`)(
      require('../../dist').signatures,
    );
    assert.deepEqual(bundled('signatures', `${lastOfEach}; console.log(JSON.stringify(all))`).result, expected);
  });
});
