import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import { eventually } from './eventually';
import { type Label, rowsLabelled, textsOf } from './locators';

/** The command palette, quick picks and input boxes. */
export function quickInput(page: Page) {
  const widget = page.locator('.quick-input-widget');
  const input = widget.locator('.quick-input-box input');
  const briefly = { timeout: 3000 };

  /** Opens the palette with `text` in it. Its first character chooses the mode, as `>` for commands. */
  async function palette(text: string) {
    await eventually(async () => {
      if (await widget.isVisible()) await input.press('Escape', briefly);
      await page.keyboard.press('F1');
      await input.fill(text, briefly);
    });
  }

  /** The labels now drawn, from the top. */
  async function choices() {
    const rows = await widget.locator('.monaco-list-row:visible').evaluateAll((elements) =>
      elements.map((row) => ({
        index: Number(row.dataset.index),
        label: row.querySelector('.label-name')?.textContent,
      })),
    );
    return rows.sort((a, b) => a.index - b.index).map(({ label }) => label?.trim() ?? '');
  }

  return {
    palette,
    choices,

    /** Runs a command by its full title, waiting for it to be offered. */
    async run(title: string) {
      // An open palette never learns of a command that has just come to apply, so each try opens it anew.
      await eventually(async () => {
        await palette(`>${title}`);
        await rowsLabelled(widget, title).first().waitFor(briefly);
      });
      await rowsLabelled(widget, title).first().locator('.label-name').first().click();
    },

    /** Chooses an item, or ticks it where several may be chosen. */
    async pick(label: Label) {
      await rowsLabelled(widget, label).first().locator('.label-name').first().click();
    },

    /** Waits for the step whose title, prompt or placeholder matches, so that no key goes to the step before. */
    async prompt(expected: RegExp) {
      await eventually(async () => {
        await input.waitFor(briefly);
        const headings = await textsOf(widget.locator('.quick-input-title:visible, .quick-input-message:visible'));
        assert.match([...headings, await input.getAttribute('placeholder')].join('\n'), expected);
      });
    },

    /** Replaces the text of the quick input. */
    type: (text: string) => input.fill(text),
    accept: () => input.press('Enter'),
    cancel: () => input.press('Escape'),
  };
}
