import { randomBytes } from 'node:crypto';
import type { PageSettings } from '../protocol';
import type { Tiles } from './tiles';

export interface PageParts {
  script: string;
  styles: string;
  icons: string;
  /** How a content security policy names the extension's own files. */
  ownSource: string;
  tiles: Tiles | undefined;
}

/** The webview's page. It holds nothing from the data, and can reach no server but that of the tiles. */
export function pageOf({ script, styles, icons, ownSource, tiles }: PageParts): string {
  const nonce = randomBytes(18).toString('base64');
  // Leaflet cancels a tile by pointing it at a `data:` image.
  const images = [ownSource, ...(tiles ? ['data:', ...tiles.origins] : [])];
  const policy = `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'; img-src ${images.join(' ')}`;
  const settings: PageSettings = { icons, tiles: tiles && { template: tiles.template, host: tiles.host } };
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content=${attribute(policy)}>
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Map</title>
    <link rel="stylesheet" nonce="${nonce}" href=${attribute(styles)}>
  </head>
  <body data-settings=${attribute(JSON.stringify(settings))}>
    <script nonce="${nonce}" src=${attribute(script)}></script>
  </body>
</html>`;
}

function attribute(value: string): string {
  return `"${value.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`)}"`;
}
