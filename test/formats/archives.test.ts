import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { jsonChunks } from '../../src/formats/archives';
import { collect } from '../../src/json/decode';
import { project } from '../support/cli';

const TEXT = '{"name":"Zürich"}';

async function read(content) {
  return String(await collect(jsonChunks(project({ data: content }).file('data'), assert.fail)));
}

describe('jsonChunks', () => {
  it('gives plain, gzipped and gzipped UTF-16 text alike', async () => {
    assert.equal(await read(TEXT), TEXT);
    assert.equal(await read(gzipSync(TEXT)), TEXT);
    assert.equal(await read(gzipSync(Buffer.from(`\ufeff${TEXT}`, 'utf16le'))), TEXT);
  });

  it('gives nothing for an empty file', async () => {
    assert.equal(await read(''), '');
  });

  it('refuses gzip that is cut short or damaged', async () => {
    const packed = gzipSync(TEXT);
    await assert.rejects(read(packed.subarray(0, -3)), /is the file cut short/);
    await assert.rejects(read(packed.fill(0, packed.length - 8)), /gzip data is damaged/);
  });

  it('refuses gzip that unpacks to over 1,000 times its size', async () => {
    await assert.rejects(read(gzipSync(Buffer.alloc(20e6, ' '))), /limit of 1,000 times its size/);
  });
});
