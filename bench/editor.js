const fs = require('node:fs');
const path = require('node:path');
const manifest = require('../package.json');
const { temporaryFolder } = require('../scripts/clean-up');
const root = require('../scripts/root');
const { inServer } = require('../scripts/test/host');
const { dataFile } = require('./data');

const AS_ON_DESKTOP = { 'files.autoSave': 'off' };

/** The editor's own features read the whole document in the same host and on the same cores, which shows in our times. */
const EDITORS = {
  'With its own readers of the document turned off': {
    ...AS_ON_DESKTOP,
    'breadcrumbs.enabled': false,
    'editor.colorDecorators': false,
    'editor.links': false,
    'editor.stickyScroll.enabled': false,
    'git.enabled': false,
    'json.validate.enable': false,
    'merge-conflict.codeLens.enabled': false,
    'merge-conflict.decorators.enabled': false,
  },
  'As the editor comes': AS_ON_DESKTOP,
};

/** A copy of the extension that waits to be activated. Its suite is inside it, and so shares its `vscode`. */
function dormantCopy() {
  const extension = temporaryFolder();
  for (const name of ['dist', 'media', 'bench', 'scripts']) {
    fs.cpSync(path.join(root, name), path.join(extension, name), { recursive: true });
  }
  const dormant = { ...manifest, main: 'bench/timed-activation.js', activationEvents: [] };
  fs.writeFileSync(path.join(extension, 'package.json'), JSON.stringify(dormant));
  return { extension, suite: path.join(extension, 'bench', 'in-editor.js') };
}

exports.run = async () => {
  const env = {
    FINGERPRINT_BENCH_DATA: dataFile('points', { features: 135_000 }),
    FINGERPRINT_BENCH_MANIFEST: require.resolve('mocha/package.json'),
  };
  for (const [name, settings] of Object.entries(EDITORS)) {
    console.log(`\n${name}:`);
    const exitCode = await inServer({ ...dormantCopy(), folder: temporaryFolder(), settings, env });
    if (exitCode !== 0) throw new Error('The benchmark in the editor failed.');
  }
};
