import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import root from '../../scripts/root';
import { project } from '../support/cli';
import { eventually, startEditor } from '../support/editor';
import { expectations } from '../support/editor/expectations';

describe('tracking, in the editor', function () {
  this.timeout(120_000);
  let editor;
  const { statusIs, hasRow } = expectations(() => editor);
  const { run } = project();
  const read = (file) => fs.readFileSync(editor.path(file), 'utf8');
  const recordOf = (file) => JSON.parse(read('fingerprint.json')).files[file];
  const exitCodeOf = (file) => run(['verify', file], { cwd: editor.path('.') }).status;

  before(async () => {
    const { folder, file, read, write } = project();
    fs.cpSync(join(root, 'examples', 'web-map'), folder, { recursive: true });
    fs.rmSync(file('fingerprint.json'), { force: true });
    write(
      'coarse.geojson',
      read('web.geojson')
        .replace('59922', '55780')
        .replace(/-?\d+\.\d{5,}/g, (number) => Number(number).toFixed(4)),
    );
    editor = await startEditor({ folder });
    await editor.showContainer('Fingerprint');
  });
  after(() => editor?.close());

  it('shows what it will allow, blesses no edit, and agrees with the command line', async () => {
    await editor.open('web.geojson');
    await statusIs('34 of 36 authoritative, converted');
    await editor.run('Fingerprint: Track This File…');
    assert.match(await editor.dialog(), /TOWN_POP as population\.\s+Not compared.*still failing: Benton and Crook/s);
    await editor.clickDialogButton('Track');
    await statusIs('34 of 36 authoritative, converted, tracked');
    assert.deepEqual([recordOf('web.geojson').sources.oregon.features, exitCodeOf('web.geojson')], [36, 1]);
  });

  it('keeps a change, which fails again once it is edited again', async () => {
    for (const [kept, line] of [5, 10].entries()) {
      await editor.goTo(line, 5);
      await editor.run('Fingerprint: Keep My Change');
      await eventually(() => assert.equal(recordOf('web.geojson').kept?.length, kept + 1));
    }
    await hasRow('Features', /Benton Kept/);
    assert.equal(exitCodeOf('web.geojson'), 0);
    await editor.select('59922');
    await editor.page.keyboard.insertText('59923');
    await hasRow('Features', /Benton population: 55780 → 59923/);
    await editor.run('File: Revert File');
  });

  it('says when a feature is lost', async () => {
    await editor.goTo(6, 1);
    await editor.run('Delete Line');
    await hasRow('Features', /lost 1 of the 36 features/);
    await editor.page.getByLabel('Warnings: 1').first().waitFor();
    await editor.run('File: Revert File');
  });

  it('offers the tolerance that would do as a button, and records it', async () => {
    await editor.open('coarse.geojson');
    await hasRow('Features', /4 decimals/);
    await editor.clickRow('Features', /^Allow a Tolerance/);
    await editor.dialog();
    await editor.clickDialogButton('Track');
    await statusIs('36 of 36 authoritative, converted, tracked');
    assert.ok(recordOf('coarse.geojson').sources.oregon.tolerance > 1);
    assert.equal(exitCodeOf('coarse.geojson'), 0);
  });

  it('shows a mistake in the record with its line, in the file and in place of verdicts', async () => {
    editor.write({ 'fingerprint.json': read('fingerprint.json').replace('"dropped"', '"droped"') });
    await hasRow('Features', /fingerprint.json/);
    await editor.open('fingerprint.json');
    await editor.run('View: Focus Problems (Errors, Warnings, Infos)');
    await editor.page.getByText('Property droped is not allowed').first().waitFor();
  });
});
