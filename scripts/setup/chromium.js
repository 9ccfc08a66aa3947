const fs = require('node:fs');
const path = require('node:path');
const { chromium } = require('playwright-core');
const { findProgram, scriptOf, succeeds } = require('../programs');
const { installSystemTools } = require('./system-tools');

function findChromium() {
  const windowsFolders = [process.env.ProgramFiles, process.env['ProgramFiles(x86)'], process.env.LOCALAPPDATA];
  return [
    findProgram('chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'),
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    ...windowsFolders
      .filter(Boolean)
      .flatMap((folder) => [
        path.join(folder, 'Google', 'Chrome', 'Application', 'chrome.exe'),
        path.join(folder, 'Microsoft', 'Edge', 'Application', 'msedge.exe'),
      ]),
    chromium.executablePath(),
  ].find((file) => file && fs.existsSync(file));
}

/** The path of a Chromium: the machine's own, else Debian's package, else Playwright's download. */
function installChromium() {
  if (!findChromium()) installSystemTools(['chromium']);
  if (!findChromium()) succeeds(process.execPath, [scriptOf('playwright-core'), 'install', '--no-shell', 'chromium']);
  const found = findChromium();
  if (!found) throw new Error('The editor tests need Chromium, Chrome or Edge. Install one and put it on PATH.');
  return found;
}

module.exports = { installChromium };
