const fs = require('node:fs');
const path = require('node:path');
const root = require('../root');

const USUAL_STAGES = ['lint', 'package', 'windows', 'unit', 'host', 'browser'];
const STAGES = [...USUAL_STAGES, 'desktop'];
const STAGES_BY_FOLDER = {
  extension: ['host', 'desktop'],
  browser: ['browser'],
  package: ['package'],
  windows: ['windows'],
};

const tests = path.join(root, 'test');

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

/** The stages to run, each with its test files. `words` are names of stages, test files and folders of them. */
function chooseStages(words, grep) {
  const named = STAGES.filter((name) => words.includes(name));
  const places = words.filter((word) => !STAGES.includes(word)).map((word) => path.resolve(word));
  const usual = USUAL_STAGES.filter((name) => name !== 'lint' || !grep);
  const stages = (named.length > 0 ? named : usual).map((name) => ({ name, files: testFiles(name) }));
  if (places.length === 0) return stages;

  const empty = places.find((place) => !stages.some(({ files }) => files.some((file) => isWithin(file, place))));
  if (empty) throw new Error(`No test to run in ${empty}. Give test files, folders or stages: ${STAGES.join(', ')}.`);
  return stages
    .map(({ name, files }) => ({ name, files: files.filter((file) => places.some((place) => isWithin(file, place))) }))
    .filter(({ name, files }) => files.length > 0 || named.includes(name));
}

module.exports = { chooseStages };
