const { setImmediate: nextTurn } = require('node:timers/promises');
const { parseArgs } = require('node:util');
const main = require('./main');
const { installDependencies } = require('./setup/dependencies');
const { installSystemTools } = require('./setup/system-tools');
const { chooseStages } = require('./test/selection');

async function runStage({ name, files }, grep) {
  console.log(`\n== ${name} ==`);
  try {
    return await require('./test/stages')[name]({ files, grep });
  } catch (error) {
    return failure(`The ${name} stage crashed: ${error.message}`);
  }
}

function total(tallies) {
  const sum = (outcome) => tallies.reduce((count, tally) => count + tally[outcome], 0);
  return { passed: sum('passed'), failed: sum('failed'), skipped: sum('skipped') };
}

function ranNothing({ passed, failed, skipped }) {
  return passed + failed + skipped === 0;
}

function failure(message) {
  console.error(message);
  return { passed: 0, failed: 1, skipped: 0 };
}

async function setUp() {
  installDependencies();
  const absent = installSystemTools(['git', 'jq', 'ogr2ogr', 'php', 'python3', 'rg', 'ruby', 'sqlite3', 'ssh-keygen']);
  if (absent.length > 0) console.error(`Some tests need these programs, which are not on PATH: ${absent.join(', ')}.`);
  await require('../esbuild').build();
}

async function runStages(stages, grep) {
  const tallies = [];
  for (const stage of stages) {
    const tally = await runStage(stage, grep);
    // Stages block, so this is where a Ctrl+C is heard.
    await nextTurn();
    // A title filter may well leave one stage empty, but never all.
    tallies.push(ranNothing(tally) && !grep ? failure(`The ${stage.name} stage ran no test.`) : tally);
  }
  return tallies.every(ranNothing) ? failure(`No test's title matches "${grep}".`) : total(tallies);
}

main(async () => {
  const { values, positionals } = parseArgs({ options: { grep: { type: 'string' } }, allowPositionals: true });
  const stages = chooseStages(positionals, values.grep);
  const { passed, failed, skipped } = await setUp().then(
    () => runStages(stages, values.grep),
    (error) => failure(error.message),
  );
  console.log(`\n${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
  process.exitCode = failed > 0 ? 1 : 0;
});
