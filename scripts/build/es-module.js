// The library as ES modules that a bundler can shake: split into files, with no `require` left in them.
const fs = require('node:fs');
const { isBuiltin } = require('node:module');
const path = require('node:path');
const esbuild = require('esbuild');
const root = require('../root');

const outdir = path.join(root, 'dist', 'esm');

// A bundler drops a whole file far more surely than a part of one, so each of these is split off as a file.
const PARTS = ['src/base/errors.ts', 'src/library/values.ts', 'src/library/signatures.ts', 'src/library/registry.ts'];

const VIRTUAL_FILES = {
  // `import library from` gives everything, as it does of a CommonJS package.
  index: `import * as library from './src/index'; export * from './src/index'; export default library;`,
  // The worker's script is in `dist`. In another's bundle there is none, and its work is done on the main thread.
  folder: `export const __dirname = /* @__PURE__ */ (() => import.meta.dirname + '/..')();`,
};

const virtualPlugin = {
  name: 'virtual',
  setup(build) {
    build.onResolve({ filter: /^virtual:/ }, ({ path: name }) => ({ path: name.split(':')[1], namespace: 'virtual' }));
    build.onLoad({ filter: /./, namespace: 'virtual' }, ({ path: name }) => ({
      contents: VIRTUAL_FILES[name],
      resolveDir: root,
    }));
  },
};

/** Turns each `require` of one of Node's own modules into an import, since an ES module has no `require`. */
const builtinPlugin = {
  name: 'builtin',
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, ({ path: name, kind, namespace }) => {
      if (!isBuiltin(name)) return undefined;
      const full = name.startsWith('node:') ? name : `node:${name}`;
      if (kind !== 'require-call' || namespace === 'required')
        return { path: full, external: true, sideEffects: false };
      return { path: full, namespace: 'required' };
    });
    build.onResolve({ filter: /^imported:/ }, ({ path: name }) => ({
      path: name.slice('imported:'.length),
      namespace: 'imported',
    }));
    build.onLoad({ filter: /./, namespace: 'required' }, ({ path: name }) => ({
      contents: `module.exports = require('imported:${name}').default;`,
    }));
    build.onLoad({ filter: /./, namespace: 'imported' }, ({ path: name }) => ({
      contents: `export { default } from '${name}';`,
    }));
  },
};

async function buildEsModule(options) {
  const result = await esbuild.build({
    ...options,
    entryPoints: { index: 'virtual:index', ...Object.fromEntries(PARTS.map((part) => [path.parse(part).name, part])) },
    format: 'esm',
    splitting: true,
    outdir,
    outExtension: { '.js': '.mjs' },
    inject: ['virtual:folder'],
    plugins: [virtualPlugin, builtinPlugin, ...options.plugins],
  });
  fs.writeFileSync(path.join(outdir, 'package.json'), '{ "sideEffects": false }\n');
  return result;
}

module.exports = { buildEsModule };
