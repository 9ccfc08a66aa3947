import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { chooseStages } from '../../scripts/test/selection';
import { tallyOf } from '../../scripts/test/tally';

const names = (stages) => stages.map(({ name }) => name);

const runThatReports = (tally, endedWell) => (env) => {
  writeFileSync(env.FINGERPRINT_TEST_TALLY, JSON.stringify(tally));
  return endedWell;
};

describe('npm test', () => {
  it('runs every stage but the desktop one unless told otherwise', () => {
    assert.deepEqual(names(chooseStages([])), ['lint', 'unit', 'host', 'browser', 'package']);
  });

  it('runs a named file alone, in the stage that it belongs to', () => {
    assert.deepEqual(chooseStages([__filename]), [{ name: 'unit', files: [__filename] }]);
  });

  it('refuses a word that is neither a stage nor a place with tests', () => {
    assert.throws(() => chooseStages(['unti']), /No test to run in .*unti/);
  });

  it('counts the failures of a stage', async () => {
    const tally = { passed: 2, failed: 1, skipped: 0 };
    assert.deepEqual(await tallyOf(runThatReports(tally, false)), tally);
  });

  it('fails a stage that ends early, even with exit code 0', async () => {
    await assert.rejects(
      tallyOf(() => true),
      /ended before its tests did/,
    );
  });

  it('fails a stage that crashes after its tests have passed', async () => {
    await assert.rejects(tallyOf(runThatReports({ passed: 2, failed: 0, skipped: 0 }, false)), /outside any test/);
  });
});
