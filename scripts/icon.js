// Draws media/icon.png from media/icon.svg, since an extension's icon may not be an SVG.
const fs = require('node:fs');
const path = require('node:path');
const { launchBrowser } = require('./editor/browser');
const main = require('./main');
const root = require('./root');

main(async () => {
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 256, height: 256 } });
  await page.setContent(`<body style="margin: 0">${fs.readFileSync(path.join(root, 'media', 'icon.svg'), 'utf8')}`);
  await page.screenshot({ path: path.join(root, 'media', 'icon.png'), omitBackground: true });
  await browser.close();
});
