import { InputError } from '../../json/input-error';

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
