const fs = require('node:fs');
const path = require('node:path');
const { run, scriptOf } = require('../programs');
const root = require('../root');

const EXTENSION_PAGE = 'dist/extension-page.md';

/** The editor shows only pictures and links that are on the web, and there is no public repository to point them at. */
function withoutLocalLinks(markdown) {
  return markdown.replace(/^!\[.*\]\((?!https:).*\)\n+/gm, '').replace(/\[([^\]]+)\]\((?!https:|#)[^)]+\)/g, '$1');
}

/** Packs what is built into the VSIX `file`, and returns vsce's list of its contents. */
function packVsix(file) {
  const readme = fs.readFileSync(path.join(root, 'README.md'), 'utf8');
  fs.writeFileSync(path.join(root, EXTENSION_PAGE), withoutLocalLinks(readme));
  // Libraries are bundled.
  const flags = ['--no-dependencies', '--allow-missing-repository', '--readme-path', EXTENSION_PAGE];
  return run(process.execPath, [scriptOf('@vscode/vsce', 'vsce'), 'package', ...flags, '--out', file]);
}

module.exports = { packVsix };
