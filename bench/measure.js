const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const root = require('../scripts/root');

const ours = (...args) => [path.join(root, 'dist', 'cli.js'), ...args];
const peer = (...args) => [path.join(__dirname, 'peer.js'), ...args];

// Without settings such as `NODE_EXTRA_CA_CERTS`, which can double the time that Node takes to start.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

/** Runs Node with these arguments, and gives the whole process's seconds and, if asked, its peak megabytes. */
async function measure(args, { stdin, stdout = os.devNull, memory = false, exitCode = 0 } = {}) {
  const out = fs.openSync(stdout, 'w');
  const preload = memory ? ['--require', path.join(__dirname, 'peak-memory.js')] : [];
  const start = performance.now();
  const child = spawn(process.execPath, [...preload, ...args], {
    env,
    stdio: [stdin ? 'pipe' : 'ignore', out, 'inherit', 'pipe'],
  });
  if (stdin) fs.createReadStream(stdin, { highWaterMark: 2 ** 20 }).pipe(child.stdin);
  let kibibytes = '';
  child.stdio[3].on('data', (chunk) => (kibibytes += chunk));
  const [code] = await once(child, 'close');
  const seconds = (performance.now() - start) / 1000;
  fs.closeSync(out);
  if (code !== exitCode) throw new Error(`${args.join(' ')} ended with ${code}.`);
  return { seconds, megabytes: (Number(kibibytes) * 1024) / 1e6 };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median seconds of each command, or maker of one. They take turns, so that a busy moment falls on all alike. */
async function race(commands, rounds = 5, options = undefined) {
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [i, args] of commands.entries())
      {times[i].push((await measure(typeof args === 'function' ? args() : args, options)).seconds);}
  }
  return times.map(median);
}

/** Prints the head of a Markdown table, and returns a function that prints a row. */
function table(...headings) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log();
  row(...headings);
  row(...headings.map(() => '---'));
  return row;
}

const verdict = (isMet) => (isMet ? 'met' : '**missed**');

module.exports = { measure, median, ours, peer, race, table, verdict };
