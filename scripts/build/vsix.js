const { run, scriptOf } = require('../programs');

/** The editor shows only pictures and links that are on the web, so this page has none to the repository. */
const EXTENSION_PAGE = 'media/extension-page.md';

/** Packs what is built into the VSIX `file`, and returns vsce's list of its contents. */
function packVsix(file) {
  // Libraries are bundled.
  const flags = ['--no-dependencies', '--allow-missing-repository', '--readme-path', EXTENSION_PAGE];
  return run(process.execPath, [scriptOf('@vscode/vsce', 'vsce'), 'package', ...flags, '--out', file]);
}

module.exports = { packVsix };
