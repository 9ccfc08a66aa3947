// Files in which things have changed, beside one in which everything matches.
const path = require('node:path');
const { temporaryFolder } = require('../scripts/clean-up');
const { FEATURES_IN, dataFile } = require('./data');
const { measure, ours, race, table, verdict } = require('./measure');

/** Registers this many features of a set, and gives functions that each measure one task on them. */
async function tasksFor(set, features) {
  const [original, changed, converted] = [undefined, 'changed', 'converted'].map((copy) =>
    dataFile(set, { features, copy }),
  );
  const registry = ['--registry', path.join(temporaryFolder(), 'registry.jsonl')];
  await measure(ours('register', original, '--source', set, ...registry));
  // The original lies outside the registry's folder, so it must be named.
  const verify = (...args) => ours('verify', ...args, '--original', original, ...registry);
  return {
    clean: () => measure(verify(original), { memory: true }),
    changed: () => measure(verify(changed), { memory: true, exitCode: 1 }),
    diff: () => measure(ours('diff', original, changed), { memory: true, exitCode: 1 }),
    converted: () => measure(verify(converted, '--converted'), { memory: true }),
  };
}

const TASKS = [
  { task: 'changed', name: '`verify`, every feature changed and explained', target: 3 },
  { task: 'diff', name: '`diff` of the same two files', target: 3 },
  { task: 'converted', name: '`verify --converted`', target: 4 },
];

async function run() {
  const row = table('Command', 'Data', 'Time', 'A clean `verify`', 'Over that', 'Target', '');
  for (const [set, features] of Object.entries(FEATURES_IN)) {
    const tasks = await tasksFor(set, features);
    const [clean, ...seconds] = await race([tasks.clean, ...TASKS.map(({ task }) => tasks[task])]);
    for (const [i, { name, target }] of TASKS.entries()) {
      const ratio = seconds[i] / clean;
      const times = [seconds[i], clean].map((each) => `${each.toFixed(2)} s`);
      row(name, set, ...times, ratio.toFixed(1), target, verdict(ratio <= target));
    }
  }
}

module.exports = { TASKS, run, tasksFor };
