const path = require('node:path');
const { engines } = require('../../package.json');
const { temporaryFolder } = require('../clean-up');
const { launchBrowser } = require('../editor/browser');
const { startServer } = require('../editor/server');
const { createWorkspace } = require('../editor/workspace');
const root = require('../root');
const { cacheFolder } = require('../setup/cache');
const { bundleHostSuite } = require('./host-bundle');
const { tallyOf } = require('./tally');

const LONGEST_SILENCE_MS = 5 * 60_000;
/** What the served editor says on every start, mostly about native modules that it runs well without. */
const EDITOR_CHATTER =
  /^(Resolv\w+ connection token|Creating a socket|ChatSessionStore)|builtin extensions|Service Worker|spdlog|watchdog|vsda/;

/** Prints what the suite prints in the window at `address`, and resolves to its exit code. */
async function watchSuite(page, address) {
  let silence;
  let isOver = false;
  const exitCode = new Promise((resolve, reject) => {
    silence = setTimeout(() => reject(new Error('the extension host stopped answering.')), LONGEST_SILENCE_MS);
    page.on('crash', () => reject(new Error('the browser crashed.')));
    const print = (_level, args) => {
      // The window goes on to complain that its server has stopped.
      if (isOver) return;
      silence.refresh();
      if (!EDITOR_CHATTER.test(args.join(' '))) console.log(...args);
    };
    Promise.all([page.exposeFunction('codeAutomationLog', print), page.exposeFunction('codeAutomationExit', resolve)])
      .then(() => page.goto(address, { timeout: 0 }))
      .catch(reject);
  });
  return exitCode.finally(() => {
    isOver = true;
    clearTimeout(silence);
  });
}

async function inServer({ suite, env, settings, extension = root, ...window }) {
  const browser = await launchBrowser();
  try {
    const server = await startServer({ env, settings });
    const payload = { extensionDevelopmentPath: extension, extensionTestsPath: suite };
    const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
    return await watchSuite(page, server.addressOf({ ...window, payload })).finally(server.stop);
  } finally {
    await browser.close();
  }
}

async function inDesktop({ suite, workspace, env }) {
  const { downloadAndUnzipVSCode, runTests } = require('@vscode/test-electron');
  const version = engines.vscode.replace('^', '');
  const profile = temporaryFolder();
  return runTests({
    vscodeExecutablePath: await downloadAndUnzipVSCode({ version, cachePath: path.join(cacheFolder(), 'desktop') }),
    extensionDevelopmentPath: root,
    extensionTestsPath: suite,
    extensionTestsEnv: env,
    launchArgs: [workspace, `--user-data-dir=${profile}`, `--extensions-dir=${path.join(profile, 'extensions')}`],
  }).catch(() => 1);
}

/** A stage that runs the host suite in the editor that `launch` starts. */
function hostStage(launch) {
  return async ({ files, grep }) => {
    const suite = await bundleHostSuite(files);
    const workspace = createWorkspace(temporaryFolder(), ['first', 'second']);
    const filter = { FINGERPRINT_TEST_GREP: grep ?? '' };
    return tallyOf(async (env) => (await launch({ suite, workspace, env: { ...env, ...filter } })) === 0);
  };
}

module.exports = { inServer, runInDesktop: hostStage(inDesktop), runInServer: hostStage(inServer) };
