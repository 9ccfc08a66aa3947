const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { atExit, removeFolder } = require('../clean-up');

/** The install scripts only compile and download extras that the tests run without. */
const NPM_INSTALL = ['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund'];

function cacheFolder() {
  if (process.env.FINGERPRINT_CACHE) return path.resolve(process.env.FINGERPRINT_CACHE);
  const usual = { win32: process.env.LOCALAPPDATA, darwin: path.join(os.homedir(), 'Library', 'Caches') };
  const caches = usual[process.platform] || process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
  return path.join(caches, 'data-fingerprint');
}

/**
 * The cache's folder of this name, which `install` fills on first use. It is there whole or not at all, so runs may
 * overlap and an interrupted one is never mistaken for done.
 */
function cached(name, install) {
  const folder = path.join(cacheFolder(), name);
  if (fs.existsSync(folder)) return folder;
  console.error(`Installing ${folder}…`);
  fs.mkdirSync(cacheFolder(), { recursive: true });
  const draft = fs.mkdtempSync(`${folder}-draft-`);
  const discardDraft = atExit(() => removeFolder(draft));
  fs.writeFileSync(path.join(draft, 'package.json'), '{}');
  install(draft);
  try {
    fs.renameSync(draft, folder);
  } catch (error) {
    if (!fs.existsSync(folder)) throw error;
  }
  discardDraft();
  return folder;
}

module.exports = { NPM_INSTALL, cacheFolder, cached };
