import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import fc from 'fast-check';
import { launchBrowser } from '../../scripts/editor/browser';
import { canonicalize, fingerprint } from '../../src/library/values';

const MODULE = path.resolve(__dirname, '../../dist/browser.mjs');
const PAGE = `<script type="module">import * as library from './browser.mjs'; window.library = library;</script>`;

describe('the browser entry', () => {
  let server, browser, page;

  before(async () => {
    server = http.createServer(({ url }, response) => {
      const isModule = url === '/browser.mjs';
      response.setHeader('Content-Type', isModule ? 'text/javascript' : 'text/html');
      response.end(isModule ? fs.readFileSync(MODULE) : PAGE);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    browser = await launchBrowser();
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
  });

  after(async () => {
    await browser?.close();
    server.close();
  });

  it('gives the text and hash that Node.js gives', async () => {
    const options = fc.record({
      algorithm: fc.constantFrom('sha1', 'sha256', 'sha384', 'sha512'),
      encoding: fc.constantFrom('hex', 'base64', 'base64url', 'binary'),
      sortArrays: fc.boolean(),
      coerce: fc.boolean(),
      omit: fc.constantFrom([], ['/0']),
    });
    const cases = fc.sample(fc.tuple(fc.jsonValue({ stringUnit: 'binary' }), options), { seed: 20, numRuns: 200 });
    const results = await page.evaluate(`Promise.all(JSON.parse(${JSON.stringify(JSON.stringify(cases))}).map(
      async ([value, options]) => [library.canonicalize(value, options), await library.fingerprint(value, options)]))`);
    assert.deepEqual(
      results,
      cases.map((args) => [canonicalize(...args), fingerprint(...args)]),
    );
  });

  it('honours toJSON and BigInt, and refuses a Map by its path', async () => {
    assert.equal(await page.evaluate('library.canonicalize([new Date(0), 1n])'), '["1970-01-01T00:00:00.000Z",1]');
    await assert.rejects(page.evaluate('library.fingerprint({ a: new Map() })'), /at \/a is a Map/);
  });

  it('refuses a scheme or an algorithm that it lacks', async () => {
    await assert.rejects(page.evaluate("library.fingerprint(1, { scheme: 'object-hash' })"), /no option "scheme"/);
    await assert.rejects(page.evaluate("library.fingerprint(1, { algorithm: 'md5' })"), /no WebCrypto algorithm "md5"/);
  });
});
