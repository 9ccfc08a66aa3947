const path = require('node:path');
const { packVsix } = require('./build/vsix');
const { temporaryFolder } = require('./clean-up');
const { installExtension, startServer } = require('./editor/server');
const main = require('./main');
const { findProgram, succeeds } = require('./programs');
const root = require('./root');
const { installDependencies } = require('./setup/dependencies');
const { installSystemTools } = require('./setup/system-tools');

const examples = path.join(root, 'examples');
const mashup = path.join(examples, 'mashup.geojson');

function openOnDesktop() {
  if (!findProgram('code')) return false;
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, examples, mashup];
  // On Windows `code` is a batch file.
  return process.platform === 'win32' ? succeeds('cmd.exe', ['/d', '/c', 'code', ...args]) : succeeds('code', args);
}

async function serve() {
  installSystemTools(['rg']);
  const vsix = path.join(temporaryFolder(), 'extension.vsix');
  packVsix(vsix);
  const server = await startServer({ extensions: installExtension(vsix) });
  const address = server.addressOf({ folder: examples, payload: { openFile: mashup } });
  console.log(`VS Code is ready. Open this address in a browser, and press Ctrl+C here to stop.\n\n${address}\n`);
}

main(async () => {
  installDependencies();
  await require('../esbuild').build();
  if (!openOnDesktop()) await serve();
});
