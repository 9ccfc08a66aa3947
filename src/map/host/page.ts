import { randomBytes } from 'node:crypto';
import { InputError } from '../../base/errors';
import type { PageSettings } from '../protocol';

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

export interface Tiles {
  template: string;
  /** Whom to credit. */
  host: string;
  /** Every origin that a tile can come from. */
  origins: string[];
}

/** What Leaflet puts in place of `{s}`. */
const SUBDOMAINS = ['a', 'b', 'c'];
const PLACEHOLDER = /\{([^{}]*)\}/g;
const KNOWN_PLACEHOLDERS = ['z', 'x', 'y', '-y', 's', 'r'];
/** All that a content security policy can name. A URL's host may also hold `*`, `;` and `'`, which would widen it. */
const PLAIN_ORIGIN = /^https?:\/\/[a-z\d.-]+(:\d+)?$/;

/** Reads the setting `fingerprint.map.tileUrl`. Nothing if it is empty; an `InputError` if it cannot be used. */
export function tilesFrom(setting: string): Tiles | undefined {
  const template = setting.trim();
  if (template === '') return undefined;
  const names = Array.from(template.matchAll(PLACEHOLDER), ([, name]) => name);
  const unknown = names.find((name) => !KNOWN_PLACEHOLDERS.includes(name));
  if (unknown !== undefined) throw refusal(`has {${unknown}}, which the map cannot fill in; write its value there`);
  if (!['z', 'x', 'y'].every((name) => names.includes(name) || names.includes(`-${name}`))) {
    throw refusal('must hold {z}, {x} and {y}');
  }
  const origins = [...new Set(SUBDOMAINS.map((subdomain) => originOf(template.replaceAll('{s}', subdomain))))];
  return { template, origins, host: new URL(template.replace('{s}.', '').replaceAll('{s}', SUBDOMAINS[0])).host };
}

function originOf(address: string): string {
  const url = /^https?:\/\//i.test(address) && URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !PLAIN_ORIGIN.test(url.origin)) throw refusal('must start with https:// or http:// and a host name');
  if (url.username || url.password) throw refusal('cannot hold a user name or password');
  return url.origin;
}

function refusal(reason: string): InputError {
  return new InputError(`the setting fingerprint.map.tileUrl ${reason}`);
}
