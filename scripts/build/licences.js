const fs = require('node:fs');
const path = require('node:path');
const root = require('../root');

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;

function notice(folder) {
  const { name, version, license, author } = require(path.join(folder, 'package.json'));
  const texts = fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
    .map((entry) => fs.readFileSync(path.join(folder, entry.name), 'utf8').trim());
  if (texts.length === 0 && !license) throw new Error(`${name} is bundled but states no licence.`);
  const credit = author ? `By ${author.name ?? author}. ` : '';
  const text = texts.join('\n\n') || `${credit}The package names its licence and holds no text of it.`;
  return `${name} ${version}${license ? ` (${license.type ?? license})` : ''}\n\n${text}\n`;
}

/** A table of other people's data in `src` has its licence beside it. A schema is our own. */
function dataNotice(table) {
  return fs.readFileSync(path.resolve(root, table.replace(/json$/, 'licence.txt')), 'utf8');
}

/** The licence of every package and table that esbuild read to make the bundles that `metafiles` describe. */
function thirdPartyLicences(metafiles) {
  const inputs = metafiles.flatMap((metafile) => Object.keys(metafile.inputs));
  const folders = inputs.flatMap((input) => PACKAGE_FOLDER.exec(input.replace(/^\(disabled\):.*/, ''))?.[0] ?? []);
  const notices = new Set([
    ...[...new Set(folders)].map((folder) => notice(path.resolve(root, folder))),
    ...inputs.filter((input) => /^src\/.*(?<!\.schema)\.json$/.test(input)).map(dataNotice),
  ]);
  return ['Data Fingerprint bundles the work below.\n', ...[...notices].sort()].join(`\n${'-'.repeat(80)}\n\n`);
}

module.exports = { thirdPartyLicences };
