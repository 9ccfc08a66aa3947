// What a user would write without us. Run as: node peer.js TASK FILE [LIBRARY | REGISTRY]
const crypto = require('node:crypto');
const fs = require('node:fs');

const [task, file, option] = process.argv.slice(2);
const sha256 = (data) => crypto.hash('sha256', data);
const afterStringify = (stringify) => (value) => sha256(stringify(value));

const HASHERS = {
  'safe-stable-stringify': () => afterStringify(require('safe-stable-stringify')),
  'fast-json-stable-stringify': () => afterStringify(require('fast-json-stable-stringify')),
  'node-object-hash': () => require('node-object-hash').hasher().hash,
  'object-hash': () => require('object-hash'),
};
const baseline = HASHERS['safe-stable-stringify'];
const parsed = () => JSON.parse(fs.readFileSync(file, 'utf8'));

const TASKS = {
  signatures() {
    const hash = (HASHERS[option] ?? baseline)();
    const line = ({ geometry, properties }, index) =>
      `{"index":${index},"id":null,"geometry":"${hash(geometry)}","properties":"${hash(properties)}"}\n`;
    return parsed().features.map(line).join('');
  },
  verify() {
    const hash = baseline();
    const lines = fs.readFileSync(option, 'utf8').split('\n').filter(Boolean);
    const known = new Set(lines.map(JSON.parse).map(({ geometry, properties }) => geometry + properties));
    const { features } = parsed();
    const matches = features.filter(({ geometry, properties }) => known.has(hash(geometry) + hash(properties)));
    if (matches.length < features.length) process.exitCode = 1;
    return `${matches.length} of ${features.length}\n`;
  },
  hash: () => `${baseline()(parsed())}\n`,
  bytes() {
    const [hash, buffer, input] = [crypto.createHash('sha256'), Buffer.alloc(2 ** 19), fs.openSync(file)];
    for (let count; (count = fs.readSync(input, buffer)) > 0;) hash.update(buffer.subarray(0, count));
    return `${hash.digest('hex')}\n`;
  },
};

fs.writeFileSync(1, TASKS[task]());
