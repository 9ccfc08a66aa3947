const { chromium } = require('playwright-core');
const { installChromium } = require('../setup/chromium');

/** A headless Chromium that reaches this machine only. */
function launchBrowser() {
  return chromium.launch({
    executablePath: installChromium(),
    args: ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1'],
  });
}

module.exports = { launchBrowser };
