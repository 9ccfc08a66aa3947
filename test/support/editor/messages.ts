import type { Page } from 'playwright-core';
import { type Label, textsOf, wholly } from './locators';
import { usePalette } from './palette';

/** What the workbench says, and the buttons that answer it. */
export function messages(page: Page) {
  const toasts = page.locator('.notifications-toasts .notification-list-item');
  const dialog = page.locator('.monaco-dialog-box');
  const button = '.monaco-button';

  return {
    /** The text of each item in the status bar. */
    statusBar: async () => (await textsOf(page.locator('.statusbar-item:visible'))).filter(Boolean),

    /** The message of each notification that is showing. */
    notifications: () => textsOf(toasts.locator('.notification-list-item-message')),

    /** Closes the notifications that are showing. The palette is slow, so it is opened only if there are any. */
    async clearNotifications() {
      if ((await toasts.count()) === 0) return;
      const title = 'Notifications: Clear All Notifications';
      await usePalette(page, `>${title}`, title);
    },

    clickNotificationButton: (label: Label) =>
      toasts
        .locator(button, { hasText: wholly(label) })
        .first()
        .click(),

    /** Waits for a modal dialog and returns its message and detail. */
    async dialog() {
      await dialog.waitFor();
      return (await textsOf(dialog.locator('.dialog-message-container'))).join('\n');
    },

    clickDialogButton: (label: Label) => dialog.locator(button, { hasText: wholly(label) }).click(),

    /** Follows labels through the context menu that is open, and its submenus. */
    async chooseFromMenu(...labels: Label[]) {
      for (const label of labels) {
        // A menu ignores clicks in its first moments, but never the keyboard.
        await page
          .locator('.monaco-menu .action-label', { hasText: wholly(label) })
          .last()
          .hover();
        await page.keyboard.press('Enter');
      }
    },

    clipboard: () => page.evaluate(() => navigator.clipboard.readText()),
  };
}
