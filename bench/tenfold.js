// The tasks of changes.js on ten times as many features.
const { TASKS, tasksFor } = require('./changes');
const { FEATURES_IN } = require('./data');
const { table, verdict } = require('./measure');

exports.run = async () => {
  const row = table('Ten times the features', 'Data', 'Time', 'Growth (at most 12)', 'Peak memory (under 1 GB)', '');
  for (const [set, features] of Object.entries(FEATURES_IN)) {
    const [few, many] = [await tasksFor(set, features), await tasksFor(set, features * 10)];
    for (const { task, name } of TASKS) {
      const [small, { seconds, megabytes }] = [await few[task](), await many[task]()];
      const growth = seconds / small.seconds;
      const isMet = growth <= 12 && megabytes < 1000;
      row(name, set, `${seconds.toFixed(1)} s`, growth.toFixed(1), `${megabytes.toFixed(0)} MB`, verdict(isMet));
    }
  }
};
