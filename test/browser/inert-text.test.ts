import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../scripts/clean-up';
import { register } from '../../src';
import { eventually, startEditor } from '../support/editor';
import { writeFiles } from '../support/editor/workspace';
import { collectionText, place } from '../support/geojson';

/** A command link, HTML, an icon and emphasis. Each surface acts on some of these if it is let. */
const MARKUP = '[a](command:x)<b>$(bug)*i*';
const ESCAPE = '\u001b[31m';
const marked = (word) => word + MARKUP;
const SOURCE = marked('source');

describe("a file's text in the editor", () => {
  let editor;

  /** Waits for each text, letter for letter, and finds nothing made of its markup. */
  async function showsAsText(surface, ...texts) {
    await eventually(async () => {
      const shown = (await surface.allTextContents()).join().replaceAll('\u200b', '').replaceAll('\u00a0', ' ');
      for (const text of texts) assert.ok(shown.includes(text), `${text} is not in ${shown}`);
      assert.ok(!shown.includes(ESCAPE));
    });
    const made = surface.locator('b, em, .codicon-bug, a[href^="command:x"], a[data-href^="command:x"]');
    assert.equal(await made.count(), 0);
  }

  before(async () => {
    const town = (name, x, value) => place(marked(name), x, 45, { id: marked(name), [marked('field')]: value });
    const files = {
      'official.geojson': collectionText([town('edited', 1, marked('old')), town('gone', 2, 1), town('kept', 3, 1)]),
      'mashup.geojson': collectionText([
        town('edited', 1, marked('new') + ESCAPE),
        { ...town('kept', 3, 1), properties: { ...town('kept', 3, 1).properties, [marked('extra')]: 1 } },
        { ...town('broken', 4, 1), geometry: { type: MARKUP, coordinates: [] } },
      ]),
    };
    const folder = temporaryFolder();
    writeFiles(folder, files);
    const registry = join(folder, '.fingerprints.jsonl');
    await register(join(folder, 'official.geojson'), { registry, source: SOURCE, rules: { idField: 'id' } });
    editor = await startEditor({ folder, viewport: { width: 1600, height: 1100 } });
    await editor.open('mashup.geojson');
    await editor.showContainer('Fingerprint');
  });
  after(() => editor?.close());

  it('stays text in the hover of a changed, a noted and an invalid feature', async () => {
    const lines = [[SOURCE, marked('field'), marked('old'), marked('new')], [marked('extra')], [MARKUP]];
    for (const [i, texts] of lines.entries()) {
      await eventually(async () => assert.match(await editor.hover({ line: i + 2, column: 4 }), /→|Extra|Invalid/));
      await showsAsText(editor.hoverWidget, ...texts);
    }
  });

  it('stays text in both trees, and in their tooltips', async () => {
    await editor.expandRow('Features', /not in this file$/);
    await showsAsText(editor.view('Features'), SOURCE, marked('edited'), marked('new'), marked('gone'));
    const tooltip = editor.page.locator('.monaco-hover:visible');
    await eventually(async () => {
      await editor.page.mouse.move(0, 0);
      await editor
        .row('Features', /^edited/)
        .locator('.label-name')
        .hover({ position: { x: 5, y: 5 } });
      await tooltip.waitFor({ timeout: 3000 });
    });
    await showsAsText(tooltip, marked('edited'), marked('new'));
    await editor.expandRow('Sources', /source/);
    await showsAsText(editor.view('Sources'), SOURCE, marked('field'));
  });

  it('stays text in Problems', async () => {
    await editor.run('Problems: Focus on Problems View');
    await showsAsText(editor.page.locator('.markers-panel'), marked('edited'), SOURCE);
  });

  it('stays text in lists, dialogs and notifications', async () => {
    const list = editor.page.locator('.quick-input-widget');
    await editor.open('official.geojson');
    await editor.run('Fingerprint: Register File as Authoritative');
    await showsAsText(list, SOURCE);
    await editor.type(SOURCE);
    await showsAsText(list, `Replace "${SOURCE}"`);
    await editor.pick(/Choose rules/);
    await editor.pick('Fields that count');
    await showsAsText(list, marked('field'));
    await editor.accept();
    await editor.pick(/Register with these rules/);
    await showsAsText(editor.page.locator('.monaco-dialog-box'), SOURCE);
    await editor.clickDialogButton('Replace');
    await showsAsText(editor.page.locator('.notifications-toasts'), SOURCE);
  });

  it("stays text in the status bar's tooltip", async () => {
    const registry = readFileSync(editor.path('.fingerprints.jsonl'), 'utf8');
    editor.write({ '.fingerprints.jsonl': registry.replace('"count":3', '"count":4') });
    await editor.page.locator('.statusbar-item', { hasText: 'Registry damaged' }).hover();
    await showsAsText(editor.page.locator('.workbench-hover'), SOURCE);
  });
});
