/** Longitude and latitude on WGS 84: what a file that names no coordinate system is in. */
export const DEFAULT_CRS = 'OGC:CRS84';

/** Other codes for the same numbers. GDAL gives 4979 to any GeoJSON that has heights. */
const SYNONYMS = new Map([
  ['EPSG:4326', DEFAULT_CRS],
  ['EPSG:4979', DEFAULT_CRS],
  ...['EPSG:900913', 'EPSG:3785', 'EPSG:102100', 'ESRI:102100', 'ESRI:102113'].map(
    (code) => [code, 'EPSG:3857'] as const,
  ),
]);
const LAST_EPSG_WKID = 32767;
const LONGEST_NAME = 200;
const WKT_START = /^[A-Z_]+\s*\[\s*"([^"]*)"/i;
/** The code of the whole system comes last, one bracket deep. Those of its parts lie deeper. */
const WKT_CODE = /\b(?:AUTHORITY|ID)\s*\[\s*"(\w+)"\s*,\s*"?(\w+)"?\s*\]\s*\]$/i;

/** One spelling for each coordinate system, such as `EPSG:3857`, from the names that GeoJSON's `crs` may hold. */
export function crsName(written: string): string {
  const name = written.trim();
  if (WKT_START.test(name)) return crsOfWkt(name) ?? DEFAULT_CRS;
  if (/CRS:?84h?$/i.test(name)) return DEFAULT_CRS;
  const match = /\b(EPSG|ESRI)\b(?:.*\D)?(\d+)$/i.exec(name);
  const code = match ? `${match[1].toUpperCase()}:${match[2]}` : name;
  return SYNONYMS.get(code) ?? code;
}

/** The system that an authority's code names. GeoPackage and FlatGeobuf write `NONE` or 0 where there is none. */
export function crsOfCode(authority: string, code: string | number): string | undefined {
  if (!/^\w+$/.test(authority) || /^(NONE|GDAL)$/i.test(authority) || Number(code) <= 0) return undefined;
  return crsName(`${authority.toUpperCase()}:${code}`);
}

/** Esri's well-known ids are EPSG's codes, and above those its own. */
export function crsOfWkid(wkid: number): string | undefined {
  return crsOfCode(wkid <= LAST_EPSG_WKID ? 'EPSG' : 'ESRI', wkid);
}

/** The system in well-known text: by its code, by the code for its name in Esri's WKT, or else as its name. */
export function crsOfWkt(wkt: string): string | undefined {
  const name = WKT_START.exec(wkt.trim())?.[1];
  if (name === undefined || /^undefined/i.test(name)) return undefined;
  const code = WKT_CODE.exec(wkt.trim());
  if (code) return crsOfCode(code[1], code[2]);
  if (/^(GCS_)?WGS[ _]?(19)?84(_3D| \(CRS84\)|_CRS84)?$/i.test(name)) return DEFAULT_CRS;
  const wkids = require('./esri-names.json') as Record<string, number>;
  return Object.hasOwn(wkids, name) ? crsOfWkid(wkids[name]) : name;
}

/** For each datum of Arc/Info: its longitude and latitude, and its UTM zone 0 with the last zone that follows on from it. */
const ARC_INFO_DATUMS = new Map([
  ['WGS84', { geographic: 4326, utm: 32600, lastZone: 60 }],
  ['NAD83', { geographic: 4269, utm: 26900, lastZone: 23 }],
  ['NAD27', { geographic: 4267, utm: 26700, lastZone: 22 }],
]);
const WGS84_SOUTH_UTM = 32700;

/** The system in a `.prj`: well-known text, the keywords of Arc/Info, or a code. Any other goes by its own words. */
export function crsOfPrj(text: string): string | undefined {
  if (text.trim() === '' || WKT_START.test(text.trim())) return crsOfWkt(text);
  const valueOf = (keyword: string): string =>
    new RegExp(`^\\s*${keyword}[ \\t]+(\\S+)`, 'im').exec(text)?.[1].toUpperCase() ?? '';
  const projection = valueOf('Projection');
  if (projection === 'UNKNOWN' || /^\s*\{[\dA-F-]+\}\s*$/i.test(text)) return undefined;
  const datum = ARC_INFO_DATUMS.get(valueOf('Datum'));
  const zone = Number(valueOf('Zone'));
  const isSouth = zone < 0 || Number(valueOf('Yshift')) === 10_000_000;
  if (datum && projection === 'GEOGRAPHIC' && /^(DD)?$/.test(valueOf('Units'))) {
    return crsOfCode('EPSG', datum.geographic);
  }
  if (
    datum &&
    projection === 'UTM' &&
    /^(METERS?)?$/.test(valueOf('Units')) &&
    zone !== 0 &&
    Math.abs(zone) <= datum.lastZone
  ) {
    if (!isSouth) return crsOfCode('EPSG', datum.utm + zone);
    if (valueOf('Datum') === 'WGS84') return crsOfCode('EPSG', WGS84_SOUTH_UTM + Math.abs(zone));
  }
  return crsName(
    text
      .replace(/\/\*.*|\bParameters\b/gi, '')
      .replace(/\s+/g, ' ')
      .slice(0, LONGEST_NAME),
  );
}

/** A system with no code goes by its name, which Esri's WKT spells with underscores. */
export function isSameCrs(a: string, b: string): boolean {
  const plain = (crs: string): string =>
    crsName(crs)
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]/gu, '');
  return a === b || plain(a) === plain(b);
}
