// Memory, and how time grows with the data and the registry.
const fs = require('node:fs');
const path = require('node:path');
const { temporaryFolder } = require('../scripts/clean-up');
const { dataFile } = require('./data');
const { measure, ours, race, table, verdict } = require('./measure');

const SOURCES = 20;

async function gigabyte() {
  const row = table('`signatures` on 1 GB', 'Peak memory (under 300 MB)', 'Time over that of 100 MB (at most 12)', '');
  for (const set of ['points', 'polygons']) {
    for (const oneLine of [false, true]) {
      const files = [100, 1000].map((megabytes) => dataFile(set, { megabytes, oneLine }));
      for (const isPiped of [false, true]) {
        const run = (file) =>
          measure(ours('signatures', isPiped ? '-' : file), { memory: true, stdin: isPiped && file });
        const [small, large] = [await run(files[0]), await run(files[1])];
        const growth = large.seconds / small.seconds;
        const name = `${set}, ${oneLine ? 'one line' : 'many lines'}, ${isPiped ? 'pipe' : 'file'}`;
        row(
          name,
          `${large.megabytes.toFixed(0)} MB`,
          growth.toFixed(1),
          verdict(large.megabytes < 300 && growth <= 12),
        );
      }
      fs.rmSync(files[1]);
    }
  }
}

async function registries(scratch) {
  const row = table('`verify`', 'Measured', 'Target', '');
  const registry = (name) => ['--registry', path.join(scratch, `${name}.jsonl`)];
  for (const [set, name] of [
    ['points', 'A million entries'],
    ['fine-points', 'A million entries with alternates'],
  ]) {
    const file = dataFile(set, { features: 1e6 });
    await measure(ours('register', file, '--source', set, ...registry(set)));
    const { megabytes } = await measure(ours('verify', file, ...registry(set)), { memory: true });
    row(name, `${megabytes.toFixed(0)} MB`, 'under 400 MB', verdict(megabytes < 400));
  }

  // Each source has a twentieth of the features, and a field of its own so that no two hash properties alike.
  const { features } = JSON.parse(fs.readFileSync(dataFile('points', { megabytes: 90 }), 'utf8'));
  const share = Math.ceil(features.length / SOURCES);
  const [whole, part] = [path.join(scratch, 'whole.json'), path.join(scratch, 'part.json')];
  for (let source = 0; source < SOURCES; source++) {
    const own = features.slice(source * share, (source + 1) * share);
    for (const { properties } of own) properties[`field${source}`] = 1;
    fs.writeFileSync(part, JSON.stringify(own));
    await measure(ours('register', part, '--source', `source-${source}`, ...registry('twenty')));
  }
  fs.writeFileSync(whole, JSON.stringify(features));
  await measure(ours('register', whole, '--source', 'all', ...registry('one')));
  fs.appendFileSync(whole, '\n');
  const [twenty, one] = await race(['twenty', 'one'].map((name) => ours('verify', whole, ...registry(name))));
  row(
    'Twenty sources, over one with the same entries',
    (twenty / one).toFixed(2),
    'under 2',
    verdict(twenty / one < 2),
  );
}

exports.run = async () => {
  await gigabyte();
  await registries(temporaryFolder());
};
