const { scriptOf, succeeds } = require('../programs');
const { runInDesktop, runInServer } = require('./host');
const { tallyOf } = require('./tally');

/** Each of the three checks counts as one test. */
function lint() {
  const checks = {
    ESLint: [scriptOf('eslint'), '--max-warnings', '0', '.'],
    Prettier: [scriptOf('prettier'), '--check', '--log-level', 'warn', '.'],
    TypeScript: [scriptOf('typescript', 'tsc')],
  };
  const tally = { passed: 0, failed: 0, skipped: 0 };
  for (const [name, args] of Object.entries(checks)) {
    const passed = succeeds(process.execPath, args);
    console.log(`  ${passed ? '✔' : '✘'} ${name}`);
    tally[passed ? 'passed' : 'failed'] += 1;
  }
  return tally;
}

function mocha({ files, grep }) {
  if (files.length === 0) return { passed: 0, failed: 0, skipped: 0 };
  const args = [scriptOf('mocha'), '--exit', '--reporter', require.resolve('./reporter'), ...files];
  if (grep) args.push('--grep', grep);
  return tallyOf((env) => succeeds(process.execPath, args, { env: { ...process.env, ...env } }));
}

module.exports = { lint, unit: mocha, host: runInServer, browser: mocha, package: mocha, desktop: runInDesktop };
