import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import { eventually } from './eventually';
import { focusTaker } from './focus';
import { type Label, rowsLabelled, textsOf } from './locators';

/** Each mode has a key of its own. Going by way of F1 would list every command first. */
const KEYS = { '>': 'F1', ':': 'Control+g' };
const FILES_KEY = 'ControlOrMeta+p';
const BRIEFLY = { timeout: 3000 };

/**
 * Opens the palette with `text` in it, and clicks the row with `label` if one is given. The first character of `text`
 * chooses the mode, as `>` for commands.
 *
 * The palette closes when it loses the focus. That fails the test at once, since either the extension moves the focus
 * unasked or the test has not waited for the end of its previous step.
 */
export async function usePalette(page: Page, text: string, label?: Label) {
  const widget = page.locator('.quick-input-widget');
  const input = widget.locator('.quick-input-box input');

  async function attempt() {
    await page.keyboard.press(KEYS[text[0]] ?? FILES_KEY);
    await input.fill(text, BRIEFLY);
    if (!label) return;
    // A closed palette keeps its rows.
    const row = rowsLabelled(widget, label).locator('.label-name:visible').first();
    await row.dispatchEvent('click', {}, BRIEFLY);
  }

  // An open palette never learns of a command that has just come to apply, so each try opens it anew.
  const taker = await eventually(async () => {
    if (await widget.isVisible()) await input.press('Escape', BRIEFLY);
    await focusTaker(page);
    return attempt().catch(async (error) => {
      assert.deepEqual(await textsOf(page.locator('.monaco-dialog-box')), [], 'A dialog keeps the palette shut.');
      return (await focusTaker(page)) ?? Promise.reject(error);
    });
  });
  assert.ok(!taker, `The palette closed before "${text}" was chosen. The focus went to: ${taker}`);
}
