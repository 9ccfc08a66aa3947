import assert from 'node:assert/strict';
import type { Page } from 'playwright-core';
import { eventually } from './eventually';
import { type Label, rowsLabelled, textsOf } from './locators';
import { usePalette } from './palette';

const UNSAVED = '.editor-group-container.active .tab.active.dirty';

/** What shows until a command of the editor's own is done. Closing a file that is still being saved brings up a dialog. */
const WORK_LEFT = {
  'File: Revert File': UNSAVED,
  'File: Save': UNSAVED,
  'File: Save All Files': '.tab.dirty',
  'View: Close All Editors': '.tabs-container .tab',
};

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

    /** Runs a command by its full title, waiting for it to be offered. Only those in `WORK_LEFT` are awaited. */
    async run(title: string) {
      await usePalette(page, `>${title}`, title);
      if (!(title in WORK_LEFT)) return;
      const [workLeft, question] = [page.locator(WORK_LEFT[title]), page.locator('.monaco-dialog-box')];
      await eventually(async () =>
        assert.ok((await workLeft.count()) === 0 || (await question.isVisible()), `"${title}" has not finished.`),
      );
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
