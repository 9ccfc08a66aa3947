const fs = require('node:fs');
const path = require('node:path');
const root = require('../root');

const STAGES = ['lint', 'package', 'windows', 'unit', 'host', 'browser', 'desktop'];
const STAGES_BY_FOLDER = {
  extension: ['host', 'desktop'],
  browser: ['browser'],
  package: ['package'],
  windows: ['windows'],
};

const tests = path.join(root, 'test');

/** Like the `windows` stage, these install something large, so they run only with `all` or when they are named. */
const FILES_LEFT_TO_ALL = ['package/npm.test.ts', 'browser/newest.test.ts'].map((name) => path.join(tests, name));

function testFiles(stage) {
  return fs
    .readdirSync(tests, { recursive: true })
    .filter((file) => file.endsWith('.test.ts'))
    .filter((file) => (STAGES_BY_FOLDER[file.split(path.sep)[0]] ?? ['unit']).includes(stage))
    .map((file) => path.join(tests, file))
    .sort();
}

function isWithin(file, place) {
  return file === place || file.startsWith(place + path.sep);
}

function withFiles(stages, isKept) {
  return stages.map(({ name, files }) => ({ name, files: files.filter(isKept) }));
}

/** The stages to run, each with its test files. `words` are `all`, names of stages, test files and folders of them. */
function chooseStages(words, grep) {
  const named = STAGES.filter((name) => words.includes(name));
  const places = words.filter((word) => word !== 'all' && !STAGES.includes(word)).map((word) => path.resolve(word));
  const isUsual = !words.includes('all') && places.length === 0;
  const unasked = ['desktop', ...(grep ? ['lint'] : []), ...(isUsual ? ['windows'] : [])];
  const names = named.length > 0 ? named : STAGES.filter((name) => !unasked.includes(name));
  const stages = names.map((name) => ({ name, files: testFiles(name) }));
  if (isUsual) return withFiles(stages, (file) => !FILES_LEFT_TO_ALL.includes(file));
  if (places.length === 0) return stages;

  const empty = places.find((place) => !stages.some(({ files }) => files.some((file) => isWithin(file, place))));
  if (empty) {
    throw new Error(`No test to run in ${empty}. Give test files, folders, all, or stages: ${STAGES.join(', ')}.`);
  }
  return withFiles(stages, (file) => places.some((place) => isWithin(file, place))).filter(
    ({ name, files }) => files.length > 0 || named.includes(name),
  );
}

module.exports = { chooseStages };
