const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const root = require('./root');

const onWindows = process.platform === 'win32';

/** The full path of the first of these programs that is on PATH. */
function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter(Boolean);
  const endings = onWindows ? ['.exe', '.cmd'] : [''];
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => path.join(folder, name + ending))))
    .find((file) => fs.existsSync(file));
}

/** Runs a program on this terminal, by default in the checkout, and says whether it succeeded. */
function succeeds(program, args, options) {
  return spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options }).status === 0;
}

/** Runs a program quietly and returns what it printed. If it fails, its output is in the error. */
function run(program, args, options) {
  const result = spawnSync(program, args, { cwd: root, encoding: 'utf8', maxBuffer: Infinity, ...options });
  if (result.status === 0) return result.stdout;
  const cause = result.error?.message ?? result.stdout + result.stderr;
  throw new Error(`${[path.basename(program), ...args].join(' ')} failed:\n${cause}`);
}

/** On Windows `npm` is a batch file, which only a shell can start, so its script is run instead. */
function npm(args, options) {
  if (!onWindows) return run('npm', args, options);
  const bundled = path.join(path.dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js');
  return run(process.execPath, [process.env.npm_execpath ?? bundled, ...args], options);
}

/** npm gives up when a connection drops in the middle of a download. What it has fetched is cached for the next try. */
function npmInstall(args, options, triesLeft = 3) {
  try {
    return npm(args, options);
  } catch (error) {
    if (triesLeft === 1 || !/ECONNRESET|ETIMEDOUT/.test(error.message)) throw error;
    return npmInstall(args, options, triesLeft - 1);
  }
}

/** The script behind a dependency's command, to be run with Node. */
function scriptOf(dependency, command = dependency) {
  const folder = path.join(root, 'node_modules', dependency);
  const { bin } = require(path.join(folder, 'package.json'));
  return path.join(folder, typeof bin === 'string' ? bin : bin[command]);
}

module.exports = { findProgram, npm, npmInstall, run, scriptOf, succeeds };
