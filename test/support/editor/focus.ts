import type { Page } from 'playwright-core';

/** In the page. */
function noteDepartures() {
  const isInPalette = (target) => Boolean(target?.closest?.('.quick-input-widget'));
  const note = ({ target, relatedTarget: taker }) => {
    if (!isInPalette(target) || isInPalette(taker)) return;
    const name = taker?.closest('[data-uri]')?.dataset.uri ?? taker?.ariaLabel ?? taker?.className;
    globalThis.focusTaker ??= name ?? 'a webview, or nothing';
  };
  addEventListener('focusout', note, true);
}

/** Has each document that the page loads note where the focus goes when it leaves the palette. */
export const watchFocus = (page: Page) => page.addInitScript(noteDepartures);

/** What took the focus from the palette since this was last asked, if anything did. */
export const focusTaker = (page: Page): Promise<string | undefined> =>
  page.evaluate(() => {
    const taker = globalThis.focusTaker;
    delete globalThis.focusTaker;
    return taker;
  });
