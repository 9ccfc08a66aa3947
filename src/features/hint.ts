/** Words that any GeoJSON has. Text without them need not be read for it. */
export const GEOJSON_HINT = /"(feature|coordinates|geometr)/i;
