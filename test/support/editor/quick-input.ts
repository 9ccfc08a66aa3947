import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import { eventually } from './eventually';
import { type Label, rowsLabelled, textsOf } from './locators';
import { usePalette } from './palette';

/** The command palette, quick picks and input boxes. */
export function quickInput(page: Page) {
  const widget = page.locator('.quick-input-widget');
  const input = widget.locator('.quick-input-box input');
  const briefly = { timeout: 3000 };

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
    /** Opens the palette with `text` in it. Its first character chooses the mode, as `>` for commands. */
    palette: (text: string) => usePalette(page, text),
    choices,

    /** Starts a command by its full title, waiting for it to be offered. If it moves the focus, wait for its end. */
    run: (title: string) => usePalette(page, `>${title}`, title),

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
