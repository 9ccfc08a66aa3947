import { posix } from 'node:path';
import { streamOf } from '../base/chunks';
import { InputError, type Warn, inFile } from '../base/errors';
import { isSelfContained } from '../changes/originals/originals-store';
import type { Input } from '../features/input';
import { withoutExtension } from '../formats/extensions';
import { LayerChoiceError } from '../formats/layers';
import { openInput } from '../formats/open';
import type { FormatOptions } from '../formats/options';

const NO_FEATURES = Buffer.from('{"type":"FeatureCollection","features":[]}');

/** One version of a file as git hands it to a driver, or one layer of that. */
export interface Version {
  /** Its path in the repository. */
  name: string;
  /** Where its bytes are for now. Nothing if the file is not in this version. */
  path?: string;
  layer?: string;
}

/** By name, which is `''` in a format that has no layers. */
export type Layers = Map<string, Version>;

/** Anyone may have committed the file, so GDAL is given only one that cannot send it elsewhere. */
export async function openVersion(
  { path, layer }: Version,
  options: FormatOptions & { warn: Warn; expectedFields?: string[] },
): Promise<Input> {
  if (path === undefined) return { chunks: streamOf([NO_FEATURES]) };
  return openInput(path, { ...options, layer: layer ?? options.layer, mayRunPrograms: await isSelfContained(path) });
}

export async function layersOf(version: Version, format: FormatOptions): Promise<Layers> {
  if (version.path === undefined) return new Map();
  try {
    const { chunks, translated, member = '' } = await openVersion(version, { ...format, warn: () => undefined });
    // A reader frees what it has open only once it has started.
    const reading = chunks[Symbol.asyncIterator]();
    await reading.next().catch(() => undefined);
    await reading.return?.();
    return new Map([[version.layer ?? translated?.layer ?? withoutExtension(posix.basename(member)), version]]);
  } catch (error) {
    if (!(error instanceof LayerChoiceError) || error.wanted !== undefined) throw namedAs(version, error);
    const layers: Layers = new Map();
    for (const layer of error.layers) {
      // A data set in an archive may have layers of its own. One that cannot be read is reported when it is compared.
      const inner = await layersOf({ ...version, layer }, format).catch(
        () => new Map([[layer, { ...version, layer }]]),
      );
      for (const [name, part] of inner) layers.set(name, part);
    }
    return layers;
  }
}

/** Git's temporary name for a file tells the user nothing. */
function namedAs({ name }: Version, thrown: unknown): unknown {
  const error = inFile(name, thrown);
  return error instanceof InputError ? new InputError(error.reason, { ...error.place, file: name }) : error;
}
