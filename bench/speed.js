// The command line beside what a user would write, whole process against whole process.
const fs = require('node:fs');
const path = require('node:path');
const { temporaryFolder } = require('../scripts/clean-up');
const { dataFile, megabytesOf } = require('./data');
const { measure, ours, peer, race, table, verdict } = require('./measure');

const SETS = ['points', 'polygons'];
const LIBRARIES = ['safe-stable-stringify', 'fast-json-stable-stringify', 'node-object-hash', 'object-hash'];

async function againstBaseline(scratch) {
  const row = table('Command', 'Data', 'Ours', 'Baseline', 'Times as fast', 'Target', '');
  async function compare(command, set, commands, target, rounds) {
    const [mine, theirs] = await race(commands, rounds);
    const ratio = theirs / mine;
    row(
      command,
      set,
      `${mine.toFixed(3)} s`,
      `${theirs.toFixed(3)} s`,
      ratio.toFixed(2),
      target,
      verdict(ratio >= target),
    );
  }
  const registry = (name) => ['--registry', path.join(scratch, `${name}.jsonl`)];

  for (const set of SETS) {
    const file = dataFile(set, { megabytes: 90 });
    await compare('`signatures`', set, [ours('signatures', file), peer('signatures', file)], 4, 11);
  }
  for (const set of SETS) {
    const file = dataFile(set, { megabytes: 90 });
    const theirRegistry = path.join(scratch, `${set}-peer.jsonl`);
    await measure(ours('register', file, '--source', set, ...registry(set)));
    await measure(peer('signatures', file), { stdout: theirRegistry });
    await compare('`verify`', set, [ours('verify', file, ...registry(set)), peer('verify', file, theirRegistry)], 3);
  }
  for (const set of ['fine-points', 'polygons']) {
    const file = dataFile(set, { megabytes: 90 });
    let count = 0;
    const fresh = () => measure(ours('register', file, '--source', set, ...registry(`${set}-${count++}`)));
    await compare('`register`', set, [fresh, peer('signatures', file)], 1, 3);
  }
  for (const set of SETS) {
    const file = dataFile(set, { megabytes: 30 });
    await compare('`hash`', set, [ours('hash', file), peer('hash', file)], 3);
  }
  const tiny = path.join(scratch, 'tiny.json');
  fs.writeFileSync(tiny, '{"type":"Point","coordinates":[1,2]}');
  await measure(ours('register', tiny, '--source', 'tiny', ...registry('tiny')));
  for (const [command, ...flags] of [['hash'], ['signatures'], ['verify', ...registry('tiny')]]) {
    const commands = [ours(command, tiny, ...flags), [process.execPath, '-e', '0']];
    await compare(`\`${command}\`, beside \`node -e 0\``, 'one point', commands, 0.5, 21);
  }
}

async function againstPeers() {
  const row = table('Signatures of 90 MB', ...SETS.map((set) => `${set}, MB/s`));
  const files = SETS.map((set) => dataFile(set, { megabytes: 90 }));
  async function speeds(name, commandFor, rounds) {
    const seconds = await race(files.map(commandFor), rounds);
    row(name, ...files.map((file, i) => (megabytesOf(file) / seconds[i]).toPrecision(3)));
  }
  await speeds('SHA-256 of the raw bytes, the limit', (file) => peer('bytes', file), 3);
  await speeds('Data Fingerprint', (file) => ours('signatures', file), 3);
  for (const library of LIBRARIES) await speeds(`\`${library}\``, (file) => peer('signatures', file, library), 1);
}

exports.run = async () => {
  await againstBaseline(temporaryFolder());
  await againstPeers();
};
