const { execFile, spawn } = require('node:child_process');
const { once } = require('node:events');
const os = require('node:os');
const { atExit } = require('../clean-up');
const { scriptOf } = require('../programs');
const root = require('../root');
const { runInDesktop, runInServer } = require('./host');
const { tallyOf } = require('./tally');

// Many tests start programs and threads of their own, so more than this gains little.
const MOST_PROCESSES = 4;

/** Each of the three checks counts as one test. It prints only with `log`, since it runs beside other stages. */
async function lint({ log }) {
  const checks = {
    ESLint: [scriptOf('eslint'), '--max-warnings', '0', '.'],
    Prettier: [scriptOf('prettier'), '--check', '--log-level', 'warn', '.'],
    TypeScript: [scriptOf('typescript', 'tsc')],
  };
  const tally = { passed: 0, failed: 0, skipped: 0 };
  for (const [name, args] of Object.entries(checks)) {
    const { passed, output } = await runQuietly(args);
    log(`${output}  ${passed ? '✔' : '✘'} ${name}`);
    tally[passed ? 'passed' : 'failed'] += 1;
  }
  return tally;
}

function runQuietly(args) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, args, { cwd: root, maxBuffer: Infinity }, (error, stdout, stderr) =>
      resolve({ passed: !error, output: stdout + stderr }),
    );
    atExit(() => child.kill());
  });
}

function mocha({ files, grep }, flags = []) {
  if (files.length === 0) return { passed: 0, failed: 0, skipped: 0 };
  const args = [scriptOf('mocha'), '--exit', '--reporter', require.resolve('./reporter'), ...flags, ...files];
  if (grep) args.push('--grep', grep);
  return tallyOf(async (env) => {
    const child = spawn(process.execPath, args, { cwd: root, stdio: 'inherit', env: { ...process.env, ...env } });
    atExit(() => child.kill());
    const [status] = await once(child, 'exit');
    return status === 0;
  });
}

/** Its files share nothing but the build, which they only read, so each core takes the next that is waiting. */
function unit(selection) {
  const processes = Math.min(os.availableParallelism(), selection.files.length, MOST_PROCESSES);
  return mocha(selection, processes > 1 ? ['--parallel', '--jobs', String(processes)] : []);
}

module.exports = {
  lint,
  package: mocha,
  windows: mocha,
  unit,
  host: runInServer,
  browser: mocha,
  desktop: runInDesktop,
};
