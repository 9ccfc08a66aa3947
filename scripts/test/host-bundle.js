const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { atExit, removeFolder } = require('../clean-up');
const root = require('../root');

/** Lets a test find its fixtures from where it was written, not from where it was bundled. */
const keepDirname = {
  name: 'keep-dirname',
  setup(build) {
    build.onLoad({ filter: /\.[jt]s$/ }, ({ path: file }) => ({
      contents: fs.readFileSync(file, 'utf8').replace(/\b__dirname\b/g, () => JSON.stringify(path.dirname(file))),
      loader: 'ts',
    }));
  },
};

/** Bundles the host suite's `files` beside its `run` module, and returns that module's path. */
async function bundleHostSuite(files) {
  // Inside the checkout, because VS Code gives each module the API of the extension whose folder holds it.
  const outdir = path.join(root, '.cache', `host-${process.pid}`);
  atExit(() => removeFolder(outdir));
  const outbase = path.join(root, 'test', 'extension');
  await esbuild.build({
    entryPoints: [path.join(outbase, 'run.ts'), ...files],
    outbase,
    outdir,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    logLevel: 'silent',
    plugins: [keepDirname],
  });
  return path.join(outdir, 'run.js');
}

module.exports = { bundleHostSuite };
