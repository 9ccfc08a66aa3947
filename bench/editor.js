const fs = require('node:fs');
const path = require('node:path');
const manifest = require('../package.json');
const { temporaryFolder } = require('../scripts/clean-up');
const root = require('../scripts/root');
const { inServer } = require('../scripts/test/host');
const { dataFile } = require('./data');
const { table, verdict } = require('./measure');

const AS_ON_DESKTOP = { 'files.autoSave': 'off', 'workbench.editorLargeFileConfirmation': 1024 };

/** The editor's own features read the whole document in the same host and on the same cores, which shows in our times. */
const EDITORS = {
  'With its own readers of the document turned off': {
    ...AS_ON_DESKTOP,
    'breadcrumbs.enabled': false,
    'editor.colorDecorators': false,
    'editor.links': false,
    'editor.stickyScroll.enabled': false,
    'git.enabled': false,
    'json.validate.enable': false,
    'merge-conflict.codeLens.enabled': false,
    'merge-conflict.decorators.enabled': false,
  },
  'As the editor comes': AS_ON_DESKTOP,
};

/** What the suite measures, in words, and P over its target. */
const ROWS = {
  firstVerdicts: ['From the text to every verdict, the first time', 1 / 1.5],
  laterVerdicts: ['The same, median of four more times', 1 / 1.5],
  keystroke: ['From a keystroke to its verdict, median of 21', 20],
  hover: ['Hover inside a feature, median of 21', 50],
  activation: ['Activation for a `package.json`', 20],
  blockWhileLoading: ['Longest block: loading the rest, and the registry', 8],
  blockWhileOpening: ['Longest block: opening', 8],
  blockWhileTyping: ['Longest block: typing', 8],
  blockWhileConverting: ['Longest block: opening a converted copy, and typing', 8],
  blockOfRegister: ['Longest block: Register', 8],
  blockOfExport: ['Longest block: Export', 8],
  blockOfMap: ['Longest block: Show Map', 8],
  blockOfCompare: ['Longest block: Compare Data Sets', 8],
  blockOfLargeFile: ['Longest block: checking 90 MB from disk', 8],
};

// Time on a core is counted too coarsely for targets this small.
const FINEST_BY_CORE = 20;

/** A copy of the extension that waits to be activated. Its suite is inside it, and so shares its `vscode`. */
function dormantCopy() {
  const extension = temporaryFolder();
  for (const name of ['dist', 'media', 'bench', 'scripts']) {
    fs.cpSync(path.join(root, name), path.join(extension, name), { recursive: true });
  }
  const dormant = { ...manifest, main: 'bench/timed-activation.js', activationEvents: [] };
  fs.writeFileSync(path.join(extension, 'package.json'), JSON.stringify(dormant));
  return { extension, suite: path.join(extension, 'bench', 'in-editor.js') };
}

async function measureIn(settings, isAlone) {
  const task = {
    data: dataFile('points', { features: 135_000 }),
    convertedData: dataFile('points', { features: 135_000, copy: 'converted' }),
    largeData: dataFile('points', { megabytes: 90 }),
    manifest: require.resolve('mocha/package.json'),
    results: path.join(temporaryFolder(), 'results.json'),
    isAlone,
  };
  const env = { FINGERPRINT_BENCH: JSON.stringify(task) };
  const exitCode = await inServer({ ...dormantCopy(), folder: temporaryFolder(), settings, env });
  if (exitCode !== 0) throw new Error('The benchmark in the editor failed.');
  return JSON.parse(fs.readFileSync(task.results, 'utf8'));
}

const inP = (ratio) => (ratio < 0.5 ? `P / ${Number((1 / ratio).toPrecision(2))}` : `${ratio.toFixed(1)} P`);

function print(name, times, alone) {
  const { parse, held, left } = times;
  const row = table(`${name}; P is ${parse.toFixed(0)} ms`, 'By the clock', 'On a core', 'The editor alone', 'Target');
  for (const [key, [words, divisor]] of Object.entries(ROWS)) {
    const cell = (time) => `${inP(time / parse)} (${time.toFixed(0)} ms), ${verdict(time <= parse / divisor)}`;
    const without = alone[key] ? `${alone[key].clock.toFixed(0)} ms, ${alone[key].busy.toFixed(0)} on a core` : '';
    row(
      words,
      cell(times[key].clock),
      divisor < FINEST_BY_CORE ? cell(times[key].busy) : '',
      without,
      inP(1 / divisor),
    );
  }
  const { convertedVerdicts, convertedKeystroke, keystroke } = times;
  const inMs = (time) => `${inP(time / parse)} (${time.toFixed(0)} ms)`;
  row(
    'A converted copy: from the text to every verdict',
    inMs(convertedVerdicts.clock),
    inMs(convertedVerdicts.busy),
    '',
    '',
  );
  const ratio = convertedKeystroke.clock / keystroke.clock;
  const compared = `${ratio.toFixed(1)} times (${convertedKeystroke.clock.toFixed(1)} ms), ${verdict(ratio <= 2)}`;
  row('From a keystroke in a converted file to its verdict, over that in a matching file', compared, '', '', '2 times');
  row('Buffers still held after closing', `${left.toFixed(0)} of ${held.toFixed(0)} MB`, '', '', '');
}

exports.run = async () => {
  for (const [name, settings] of Object.entries(EDITORS)) {
    print(name, await measureIn(settings, false), await measureIn(settings, true));
  }
};
