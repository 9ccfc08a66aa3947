const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const root = require('../scripts/root');

const ours = (...args) => [process.execPath, path.join(root, 'dist', 'cli.js'), ...args];
const peer = (...args) => [process.execPath, path.join(__dirname, 'peer.js'), ...args];

/** `--runs` lowers this. */
const limits = { rounds: Infinity };

// Without settings such as `NODE_EXTRA_CA_CERTS`, which can double the time that Node takes to start.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('NODE_')));

/** Runs a command, and gives the whole process's seconds and, if asked, its peak megabytes. */
async function measure([program, ...args], { stdin, stdout = os.devNull, memory = false, exitCode = 0 } = {}) {
  const out = fs.openSync(stdout, 'w');
  const preload = memory ? ['--require', path.join(__dirname, 'peak-memory.js')] : [];
  const start = performance.now();
  const child = spawn(program, [...preload, ...args], {
    env,
    stdio: [stdin ? 'pipe' : 'ignore', out, 'pipe', 'pipe'],
  });
  if (stdin) fs.createReadStream(stdin, { highWaterMark: 2 ** 20 }).pipe(child.stdin);
  let [messages, kibibytes] = ['', ''];
  child.stderr.on('data', (chunk) => (messages += chunk));
  child.stdio[3].on('data', (chunk) => (kibibytes += chunk));
  const [code] = await once(child, 'close');
  const seconds = (performance.now() - start) / 1000;
  fs.closeSync(out);
  if (code !== exitCode) throw new Error(`${args.join(' ')} ended with ${code}.\n${messages}`);
  return { seconds, megabytes: (Number(kibibytes) * 1024) / 1e6 };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The median seconds of each entrant: a command, or a function that measures one. They take turns, so that a busy
 * moment falls on all alike.
 */
async function race(entrants, rounds = 5) {
  const times = entrants.map(() => []);
  for (let round = 0; round < Math.min(rounds, limits.rounds); round++) {
    for (const [i, entrant] of entrants.entries()) {
      const { seconds } = await (typeof entrant === 'function' ? entrant() : measure(entrant));
      times[i].push(seconds);
    }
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

module.exports = { limits, measure, median, ours, peer, race, table, verdict };
