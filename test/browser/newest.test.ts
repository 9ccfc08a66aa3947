import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { sha256 } from '../../src/json/digest';
import { eventually, startEditor } from '../support/editor';

describe('the VSIX in the newest editor', function () {
  let editor;
  const matches = (read, pattern) => eventually(async () => assert.match(String(await read()), pattern));

  before(async function () {
    // The first run installs that editor, and the Node that it needs.
    this.timeout(0);
    editor = await startEditor({ folder: 'examples', version: 'newest' });
  });
  after(() => editor?.close());

  it('hashes the value at the cursor', async () => {
    await editor.open('order.json');
    await editor.goTo(8, 13);
    await editor.run('Fingerprint: Hash Selection');
    await matches(editor.notifications, new RegExp(sha256('{"city":"Salem","state":"OR"}')));
  });

  it('checks the mashup, in the gutter, the hover and the tree', async () => {
    await editor.open('mashup.geojson');
    await editor.showContainer('Fingerprint');
    await matches(async () => (await editor.gutterIcons())[6], /^unknown-dark/);
    await matches(() => editor.hover({ line: 14, column: 10 }), /Geometry changed[^]*moved/);
    await editor.row('Features', 'Waldo Park').waitFor();
  });

  it('draws the map', async () => {
    await editor.run('Fingerprint: Show Map');
    await editor.webview().getByText('Geometry changed').first().waitFor();
  });

  it('reads a GeoPackage', async () => {
    execFileSync('ogr2ogr', [editor.path('official.gpkg'), editor.path('official.geojson')]);
    await editor.run('View: Close All Editors');
    await editor.open('official.gpkg');
    await editor.run('Fingerprint: Check File');
    await matches(editor.statusBar, /18 of 18 authoritative/);
  });
});
