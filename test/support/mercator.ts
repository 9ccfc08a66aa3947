const RADIUS = 6378137;
const RADIANS = Math.PI / 180;

/** A longitude and latitude in EPSG:3857, to the millimetre. */
export const inMercator = ([longitude, latitude]) =>
  [longitude * RADIANS, Math.atanh(Math.sin(latitude * RADIANS))].map((part) => Number((part * RADIUS).toFixed(3)));
