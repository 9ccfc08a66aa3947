import assert from 'node:assert/strict';
import { scenarioOf } from './generated/scenario';
import { limitOf, trial } from './generated/trial';

// With FINGERPRINT_RUNS it takes in the large sizes too, and prints the figures that `docs/converted.md` gives.
const isMeasuring = process.env.FINGERPRINT_RUNS !== undefined;
const RUNS = Number(process.env.FINGERPRINT_RUNS ?? 40);
const FIRST = Number(process.env.FINGERPRINT_SEED ?? 1);
const SMALL = [1, 2, 3, 5, 8, 12, 20, 50];
const SIZES = isMeasuring ? [...SMALL, ...SMALL, 100, 200, 1000] : SMALL;

describe('made-up sources, converted and then edited', () => {
  const trials = [];
  const sum = (stage, what, among = trials) => among.reduce((total, each) => total + (each[stage]?.[what] ?? 0), 0);
  const seedsWhere = (isWrong) => trials.filter(isWrong).map(({ seed }) => seed);

  before(async function () {
    this.timeout(0);
    for (let seed = FIRST; seed < FIRST + RUNS; seed++) {
      const scenario = scenarioOf(seed, SIZES);
      trials.push({ seed, isEdited: scenario.edit.count > 0, limit: limitOf(scenario), ...(await trial(scenario)) });
    }
    if (!isMeasuring) return;
    const row = (stage, among) =>
      Object.fromEntries(
        ['untouched', 'recognised', 'edited', 'passed'].map((what) => [what, sum(stage, what, among)]),
      );
    const ofLimit = (limit) => [
      limit,
      row(
        'untracked',
        trials.filter((each) => each.limit === limit),
      ),
    ];
    const limits = [...new Set(trials.flatMap(({ limit }) => limit ?? []))];
    console.table(
      Object.fromEntries([
        ...['clean', 'untracked', 'tracked'].map((stage) => [stage, row(stage)]),
        ...limits.map(ofLimit),
      ]),
    );
  });

  it('pass no edit once they are tracked', () => {
    assert.ok(sum('tracked', 'edited') > RUNS);
    assert.deepEqual(
      seedsWhere(({ tracked, isEdited }) => tracked && (tracked.passed > 0 || (isEdited && !tracked.fails))),
      [],
    );
  });

  it('pass none untracked, but of the kinds that nothing in the file could show', () => {
    assert.deepEqual(
      seedsWhere(({ clean, untracked, limit }) => clean.passed > 0 || (untracked.passed > 0 && !limit)),
      [],
    );
  });

  it('have 99.5% of their untouched features recognised, in edited files too', () => {
    for (const stage of ['clean', 'untracked', 'tracked']) {
      const missedIn = seedsWhere((each) => each[stage]?.recognised < each[stage]?.untouched);
      assert.ok(sum(stage, 'recognised') >= 0.995 * sum(stage, 'untouched'), `${stage}: seeds ${missedIn}`);
    }
  });

  it('are recognised by their new record just as they were by learning', () => {
    assert.deepEqual(
      seedsWhere(({ clean, trackedClean }) => trackedClean && trackedClean.recognised !== clean.recognised),
      [],
    );
  });
});
