const fs = require('node:fs');
const path = require('node:path');
const { npmInstall } = require('../programs');
const root = require('../root');

const modules = path.join(root, 'node_modules');

function packagesIn(lockFile) {
  return fs.existsSync(lockFile) ? JSON.parse(fs.readFileSync(lockFile, 'utf8')).packages : {};
}

function isCurrent() {
  // npm writes this record last, so an interrupted install has none.
  const installed = packagesIn(path.join(modules, '.package-lock.json'));
  return Object.entries(packagesIn(path.join(root, 'package-lock.json'))).every(
    ([folder, wanted]) => folder === '' || wanted.optional || installed[folder]?.version === wanted.version,
  );
}

/** Brings node_modules in line with the lock file. A linked node_modules is shared, so it is left alone. */
function installDependencies() {
  if (fs.lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink() || isCurrent()) return;
  console.error('Installing dependencies…');
  npmInstall(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

module.exports = { installDependencies };
