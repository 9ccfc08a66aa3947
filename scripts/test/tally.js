const fs = require('node:fs');
const path = require('node:path');
const { temporaryFolder } = require('../clean-up');

/**
 * The counts of one mocha run. `runMocha` gets the environment that tells the reporter where to write them, and
 * says whether the run ended well.
 */
async function tallyOf(runMocha) {
  const file = path.join(temporaryFolder(), 'tally.json');
  const endedWell = await runMocha({ FINGERPRINT_TEST_TALLY: file });
  if (!fs.existsSync(file)) throw new Error('it ended before its tests did.');
  const tally = JSON.parse(fs.readFileSync(file, 'utf8'));
  if (!endedWell && tally.failed === 0) throw new Error('it failed outside any test.');
  return tally;
}

/** Reports something other than a test that went wrong, and counts it as a failed one. */
function failure(message, log = console.error) {
  log(message);
  return { passed: 0, failed: 1, skipped: 0 };
}

module.exports = { failure, tallyOf };
