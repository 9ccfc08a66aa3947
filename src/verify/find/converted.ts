import { FeatureReader } from '../../formats/geojson/feature-reader';
import { LayerChoiceError } from '../../formats/layers';
import { openInput } from '../../formats/open';
import type { Warn } from '../../json/decode';
import { labelOf } from '../label';
import type { SignatureSearch } from './features';
import type { Match } from './match';

export interface ConvertedSearch {
  signaturesFor(isUntyped: boolean): SignatureSearch;
  expectedFields: string[];
  warn: Warn;
}

/** The features that have a hash in every layer of a file that is not GeoJSON. No other program is run to read it. */
export async function findInConverted(path: string, search: ConvertedSearch, layer?: string): Promise<Match[]> {
  try {
    return await findInLayer(path, search, layer);
  } catch (error) {
    if (!(error instanceof LayerChoiceError) || error.layers.some((name) => name === layer)) throw error;
    const byLayer: Match[][] = [];
    for (const name of error.layers) byLayer.push(await findInConverted(path, search, name));
    return byLayer.flat();
  }
}

async function findInLayer(path: string, search: ConvertedSearch, layer: string | undefined): Promise<Match[]> {
  const { expectedFields, warn } = search;
  const { chunks, converted } = await openInput(path, { layer, expectedFields, warn, mayRunPrograms: false });
  const signatures = search.signaturesFor(converted?.untyped ?? false);
  const inLayer = layer === undefined ? '' : ` in the layer "${layer}"`;
  const matches: Match[] = [];
  let index = 0;
  const reader = new FeatureReader(
    (feature) => {
      for (const [, what] of signatures.hitsIn(feature)) {
        matches.push({
          line: converted?.lineOf?.(index),
          what: `${what} of feature ${index}${inLayer} (${labelOf(feature, index)})`,
        });
      }
      index++;
    },
    { isConverted: converted !== undefined },
  );
  for await (const chunk of chunks) reader.push(chunk);
  reader.end();
  return matches;
}
