const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { atExit, temporaryFolder } = require('../clean-up');
const { run } = require('../programs');
const { installVscode } = require('../setup/vscode');

const onWindows = process.platform === 'win32';
const NO_GALLERY = { EXTENSIONS_GALLERY: '{}' };

/** Keeps the editor off the network, and its own greetings out of the way. */
const QUIET_SETTINGS = {
  'chat.disableAIFeatures': true,
  'extensions.ignoreRecommendations': true,
  'git.openRepositoryInParentFolders': 'never',
  'json.schemaDownload.enable': false,
  'npm.autoDetect': 'off',
  'npm.fetchOnlinePackageInfo': false,
  'remote.autoForwardPorts': false,
  // Otherwise the extension host starts a shell every two seconds to look for ports, which on the desktop it never does.
  'remote.autoForwardPortsSource': 'output',
  'security.workspace.trust.startupPrompt': 'never',
  'typescript.disableAutomaticTypeAcquisition': true,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
};

/** Installs a VSIX as a user would, and returns the new extensions folder that holds it. */
function installExtension(vsix, version = 'oldest') {
  const { node, server } = installVscode(version);
  const data = temporaryFolder();
  const extensions = path.join(data, 'extensions');
  const args = [server, '--server-data-dir', data, '--extensions-dir', extensions, '--install-extension', vsix];
  run(node, args, { env: { ...process.env, ...NO_GALLERY } });
  return extensions;
}

function writeSettings(file, settings) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, JSON.stringify(settings, null, 2));
}

/** Ends the server together with the extension hosts and watchers that it started. */
function endProcessTree({ pid }) {
  if (onWindows) return void spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
  try {
    process.kill(-pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

function announcedAddress(child) {
  return new Promise((resolve, reject) => {
    let output = '';
    child.stderr.on('data', (chunk) => (output += chunk));
    child.stdout.on('data', (chunk) => {
      const address = /Web UI available at (\S+)\s/.exec((output += chunk))?.[1];
      if (address) resolve(address);
    });
    child.on('error', reject);
    child.on('exit', () => reject(new Error(`VS Code did not start:\n${output}`)));
  });
}

/** A file's path as it stands in a URI, which on Windows differs from the path itself. */
function uriPath(file) {
  return decodeURIComponent(pathToFileURL(file).pathname);
}

/** The address that opens a folder, a workspace file or neither. `payload` holds VS Code's start-up paths. */
function windowAddress(address, { folder, workspace, payload = {} }) {
  const url = new URL(address);
  if (folder) url.searchParams.set('folder', uriPath(folder));
  else if (workspace) url.searchParams.set('workspace', uriPath(workspace));
  else url.searchParams.set('ew', 'true');
  const remote = ([key, file]) => [key, `vscode-remote://${url.host}${pathToFileURL(file).pathname}`];
  url.searchParams.set('payload', JSON.stringify(Object.entries(payload).map(remote)));
  return url.href;
}

/** Serves VS Code with a fresh profile on a free loopback port. Only an address with its token gets in. */
async function startServer({ version = 'oldest', extensions, settings, trusted = true, env } = {}) {
  const { node, server } = installVscode(version);
  const data = temporaryFolder();
  writeSettings(path.join(data, 'data', 'User', 'settings.json'), { ...QUIET_SETTINGS, ...settings });
  // A running editor notices changes to the machine's settings, which outrank the user's.
  const machineSettings = {};
  const configure = (changes) =>
    writeSettings(path.join(data, 'data', 'Machine', 'settings.json'), Object.assign(machineSettings, changes));
  configure({});
  const args = [
    ...['--host', '127.0.0.1', '--port', '0', '--accept-server-license-terms', '--telemetry-level', 'off'],
    ...['--server-data-dir', data, '--extensions-dir', extensions ?? path.join(data, 'extensions')],
    ...['--force-disable-user-env', '--disable-websocket-compression'],
    ...(trusted ? ['--disable-workspace-trust'] : []),
  ];
  const child = spawn(node, [server, ...args], {
    env: { ...process.env, ...NO_GALLERY, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: !onWindows,
  });
  const stop = atExit(() => endProcessTree(child));
  const address = await announcedAddress(child);
  return { addressOf: (window) => windowAddress(address, window), configure, stop };
}

module.exports = { installExtension, startServer };
