const { failure } = require('./tally');

/** These keep about one core busy, so `lint` has the other. */
const BESIDE_LINT = ['package', 'windows', 'host'];

/** Runs the chosen stages, each with its function in `runners`, and adds up their counts. */
async function runStages(stages, runners, grep, print = console.log) {
  const tallies = [];

  async function run({ name, files }, log) {
    const start = performance.now();
    log(`\n== ${name} ==`);
    try {
      const tally = await runners[name]({ files, grep, log });
      // A title filter may well leave one stage empty, but never all.
      tallies.push(ranNothing(tally) && !grep ? failure(`The ${name} stage ran no test.`, log) : tally);
    } catch (error) {
      tallies.push(failure(`The ${name} stage crashed: ${error.message}`, log));
    }
    log(`The ${name} stage took ${Math.round((performance.now() - start) / 1000)} s.`);
  }

  const lint = stages.find(({ name }) => name === 'lint');
  const beside = stages.filter(({ name }) => BESIDE_LINT.includes(name));
  const lintLines = [];
  const linting = lint && run(lint, (line) => lintLines.push(line));
  for (const stage of beside) await run(stage, print);
  await linting;
  for (const line of lintLines) print(line);
  for (const stage of stages) if (stage !== lint && !beside.includes(stage)) await run(stage, print);
  return tallies.every(ranNothing) ? failure(`No test's title matches "${grep}".`, print) : total(tallies);
}

function total(tallies) {
  const sum = (outcome) => tallies.reduce((count, tally) => count + tally[outcome], 0);
  return { passed: sum('passed'), failed: sum('failed'), skipped: sum('skipped') };
}

function ranNothing({ passed, failed, skipped }) {
  return passed + failed + skipped === 0;
}

module.exports = { runStages };
