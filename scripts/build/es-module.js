// The library as ES modules that a bundler can shake: split into files, with no `require` left in them.
const fs = require('node:fs');
const { isBuiltin } = require('node:module');
const path = require('node:path');
const esbuild = require('esbuild');
const root = require('../root');

const outdir = path.join(root, 'dist', 'esm');

// A bundler drops a whole file far more surely than a part of one, so each of these is split off as a file.
const PARTS = ['src/base/errors.ts', 'src/library/values.ts', 'src/library/signatures.ts', 'src/library/registry.ts'];

// Workers' scripts are looked for here. In another's bundle there are none, and the main thread does their work.
const FOLDER = "const __dirname = `${import.meta.dirname ?? ''}/fingerprint-threads`;\n";

/** Turns each `require` of one of Node's own modules into an import, since an ES module has no `require`. */
const builtinPlugin = {
  name: 'builtin',
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, ({ path: name, kind, namespace }) => {
      if (!isBuiltin(name)) return undefined;
      const full = name.startsWith('node:') ? name : `node:${name}`;
      if (kind !== 'require-call' || namespace === 'required') {
        return { path: full, external: true, sideEffects: false };
      }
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

/** `import library from` gives everything, as it does of CommonJS. A bundler drops a plain object that is not used. */
function indexOf(names) {
  const all = `{ ${names.join(', ')} }`;
  return `import ${all} from './all.mjs';\nexport ${all};\nexport default ${all};\n`;
}

async function buildEsModule(options) {
  const result = await esbuild.build({
    ...options,
    entryPoints: { all: 'src/index.ts', ...Object.fromEntries(PARTS.map((part) => [path.parse(part).name, part])) },
    format: 'esm',
    splitting: true,
    outdir,
    outExtension: { '.js': '.mjs' },
    write: false,
    plugins: [builtinPlugin, ...options.plugins],
  });
  fs.mkdirSync(path.join(outdir, 'fingerprint-threads'), { recursive: true });
  fs.writeFileSync(path.join(outdir, 'fingerprint-threads', 'worker.js'), "require('../../worker.js');\n");
  for (const { path: file, text } of result.outputFiles) {
    // esbuild imports every file that a part reaches, for side effects that none has.
    const code = text.replace(/^import "\.\/chunk-\w+\.mjs";\n/gm, '');
    fs.writeFileSync(file, code.includes('__dirname') ? FOLDER + code : code);
  }
  fs.writeFileSync(path.join(outdir, 'index.mjs'), indexOf(result.metafile.outputs['dist/esm/all.mjs'].exports));
  fs.writeFileSync(path.join(outdir, 'package.json'), '{ "sideEffects": false }\n');
  return result;
}

module.exports = { buildEsModule };
