const fs = require('node:fs');
const { reporters } = require('mocha');

/** Mocha's usual report, and the counts in a file, since they must cross from one process to another. */
module.exports = class TallyReporter extends reporters.Spec {
  constructor(runner, options) {
    super(runner, options);
    runner.once('end', () => {
      const { passes: passed, failures: failed, pending: skipped } = runner.stats;
      fs.writeFileSync(process.env.FINGERPRINT_TEST_TALLY, JSON.stringify({ passed, failed, skipped }));
    });
  }
};
