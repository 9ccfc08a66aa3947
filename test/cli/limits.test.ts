import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import { FIXTURES, workbookOf } from '../formats/support';
import { FORMAT_LINE, collection, sha256, user } from '../registry/support';
import { CLI } from '../support/cli';
import { variants } from '../support/variants';

const MB = 1024 * 1024;
const CAPS = [`--data=${1536 * MB}`, '--cpu=40'];
const FEATURE = '{"type":"FeatureCollection","features":[{"type":"Feature","geometry":null,"properties":{"a":';

function* endless(start, repeated) {
  yield Buffer.from(start);
  for (const chunk = Buffer.from(repeated.repeat(MB / repeated.length)); ;) yield chunk;
}

/** A zip archive of one deflated file, which says that it unpacks to `declared` bytes. */
function zipOf(content, declared = content.length) {
  const name = Buffer.from('a.json');
  const data = deflateRawSync(content);
  const fields = (...pairs) =>
    Buffer.concat(pairs.map(([size, value]) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, size)));
  const zip64 = fields([2, 1], [2, 8], [8, declared]);
  const sizes = [
    [4, crc32(content)],
    [4, data.length],
    [4, 0xffffffff],
    [2, name.length],
    [2, zip64.length],
  ];
  const common = fields([2, 45], [2, 0], [2, 8], [4, 0], ...sizes);
  const file = Buffer.concat([fields([4, 0x04034b50]), common, name, zip64, data]);
  const listing = Buffer.concat([fields([4, 0x02014b50], [2, 45]), common, Buffer.alloc(14), name, zip64]);
  const end = fields([4, 0x06054b50], [4, 0], [2, 1], [2, 1], [4, listing.length], [4, file.length], [2, 0]);
  return Buffer.concat([file, listing, end]);
}

describe('the limits, under a cap on memory and processor time', () => {
  const { folder, env, write, must } = user({ 'a.json': collection(1) });
  before(function () {
    if (process.platform !== 'linux') this.skip();
    must('register a.json --source a');
  });

  async function refuses(command, limit, input = []) {
    const child = spawn('prlimit', [...CAPS, process.execPath, CLI, ...command.split(' ')], { cwd: folder, env });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    pipeline(Readable.from(input), child.stdin).catch(() => undefined);
    const [status, signal] = await once(child, 'close');
    assert.match(output, limit, `${command}: ${signal ?? status}: ${output.slice(0, 300)}`);
    assert.doesNotMatch(output, /^\s+at /m);
    assert.equal(status, 2, command);
  }

  const OF_FEATURES = ['signatures', 'verify', 'register --source b'];

  describe('nesting', () => {
    const TOO_DEEP = /limit of 1,000 levels/;
    const DEEP = {
      arrays: '['.repeat(MB),
      objects: '{"a":'.repeat(MB),
      "a feature's property": FEATURE + '['.repeat(MB),
      'geometry collections': '{"type":"GeometryCollection","geometries":['.repeat(100_000),
    };
    for (const [what, text] of Object.entries(DEEP)) {
      it(`is refused in ${what}`, async () => {
        write('deep.json', text);
        for (const command of [...OF_FEATURES, 'hash', 'canonical']) await refuses(`${command} deep.json`, TOO_DEEP);
      });
    }

    it('is refused in KML', () => {
      write('deep.kml', `<kml><Placemark>${'<MultiGeometry>'.repeat(100_000)}`);
      return refuses('signatures deep.kml', TOO_DEEP);
    });

    it("is refused in a registry's header", () => {
      write('deep.jsonl', `${FORMAT_LINE}\n${'{"a":'.repeat(MB)}`);
      return refuses('sources --registry deep.jsonl', /^deep.jsonl:2:1: .*limit of 1,000 levels/);
    });

    it('is read up to the limit', () => {
      write('deep.json', `${'{"a":'.repeat(1000)}1${'}'.repeat(1000)}`);
      for (const command of ['hash', 'signatures']) must(`${command} deep.json`);
    });
  });

  describe('one value that never ends', () => {
    const ENDLESS = {
      'a string': ['hash -', '"', 'x'],
      "a feature's string": ['verify -', `${FEATURE}"`, 'x'],
      "a feature's numbers": ['signatures -', `${FEATURE}[`, '0,'],
      'a comment': ['signatures -', '{/*', 'x'],
      "a registry's line": ['sources --registry -', `${FORMAT_LINE}\n{"source":"`, 'x'],
      'a cell of CSV': ['signatures -', 'name,lon,lat\na,1,2\n"', 'x'],
      'a text of GPX': ['signatures -', '<gpx><wpt><name>', 'x'],
      'the elements of KML': ['signatures -', '<kml><Placemark>', '<a/>'],
      'a text of KML': ['signatures -', '<kml><Placemark><name>', 'x'],
    };
    // Each reads 256 MB, and the parsers of numbers and of CSV take longest over that.
    const isQuick = ([what]) => !["a feature's numbers", 'a cell of CSV', 'a text of GPX'].includes(what);
    for (const [what, [command, start, repeated]] of variants(Object.entries(ENDLESS), isQuick)) {
      it(`is refused in ${what}`, () => refuses(command, /limit of 256 MB/, endless(start, repeated)));
    }
  });

  it('reads a value of millions of parts, and still finds a key given twice in it', () => {
    const text = `{"a":{"b":[${'[0],'.repeat(2_500_000)}{}]},"c":1}`;
    write('dense.json', text);
    assert.equal(must('hash dense.json').stdout, `${sha256(text)}\n`);
    write('dense.json', text.replace('"c"', '"a"'));
    return refuses('hash dense.json', /the key "a" is given twice/);
  });

  it('refuses a workbook or Parquet that claims more than it has', async () => {
    write('wide.xlsx', workbookOf(['<c r="ZZZZZZZ99999999999"><v>1</v></c>']));
    await refuses('signatures wide.xlsx', /the workbook is damaged/);
    const parquet = readFileSync(`${FIXTURES}/parquet/none.parquet`);
    parquet.writeUInt32LE(2 ** 32 - 1, parquet.length - 8);
    write('long.parquet', parquet);
    await refuses('signatures long.parquet', /the Parquet file is damaged/);
  });

  describe('an archive', () => {
    const blank = Buffer.alloc(64 * MB, ' ');

    it('is refused past 1,000 times its size', async () => {
      write('bomb.json.gz', Buffer.concat(Array(3).fill(gzipSync(blank))));
      write('bomb.zip', zipOf(blank));
      await refuses('hash bomb.json.gz', /limit of 1,000 times/);
      for (const file of ['bomb.json.gz', 'bomb.zip']) await refuses(`verify ${file}`, /limit of 1,000 times/);
    });

    it('is refused past 8 GB', () => {
      write('large.zip', zipOf(randomBytes(10 * MB), 9 * 1024 * MB));
      return refuses('verify large.zip', /limit of 8 GB/);
    });

    it('is refused when it understates its size', () => {
      write('liar.zip', zipOf(blank, 1000));
      return refuses('verify liar.zip', /archive cannot be read/);
    });
  });
});
