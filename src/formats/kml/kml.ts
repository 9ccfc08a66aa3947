import { peek } from '../../base/chunks';
import { folded, quoted } from '../../base/plain-text';
import type { Input } from '../../features/input';
import type { InputFile } from '../input-file';
import { LayerChoiceError } from '../layers';
import { inChunks, lineFor } from '../lines';
import type { OpenOptions } from '../options';
import { PlacemarkReader } from './placemark';
import { type Element, childOf, elementsWhere } from '../xml';

export type KmlFile = Pick<InputFile, 'read'> & { name?: string };

const NOT_FEATURES = ['GroundOverlay', 'PhotoOverlay', 'ScreenOverlay', 'Tour'];

/**
 * Opens a KML file, or all those of a KMZ. Folders only arrange placemarks, so all are read unless the options name
 * one as the layer.
 */
export async function openKml(
  files: KmlFile[],
  options: OpenOptions,
  reader = new PlacemarkReader(options),
): Promise<Input> {
  const placemarkLines: number[] = [];
  const { placemarkNames } = reader;
  function isWanted({ name, attributes }: Element): boolean {
    if (name === 'Schema' && attributes.parent !== undefined && attributes.name) placemarkNames.add(attributes.name);
    return placemarkNames.has(name) || name === 'Schema' || name === 'NetworkLink' || NOT_FEATURES.includes(name);
  }

  async function* lines(): AsyncGenerator<string> {
    const folders = new Set<string>();
    const wanted = options.layer === undefined ? undefined : folded(options.layer);
    for (const file of files) {
      for await (const batch of elementsWhere(isWanted, file.read(), options)) {
        for (const element of batch) {
          if (element.name === 'Schema') reader.addSchema(element);
          if (element.name === 'NetworkLink') warnOfLink(element, files, options);
          if (NOT_FEATURES.includes(element.name)) {
            options.warn(`a ${element.name} is no placemark, and is in no signature`);
          }
          if (!reader.isPlacemark(element)) continue;
          if (wanted !== undefined) {
            const names = foldersAround(element);
            for (const name of names) folders.add(name);
            if (!names.some((name) => folded(name) === wanted)) continue;
          }
          placemarkLines.push(element.line);
          yield lineFor(() => reader.rowOf(element));
        }
      }
    }
    if (folders.size > 0 && placemarkLines.length === 0) throw new LayerChoiceError([...folders], options.layer);
  }

  // Whether the data has types shows in the first chunk.
  const { chunks } = await peek(inChunks(lines()), 1);
  const untyped = reader.hasUntypedData || !reader.hasSchemas;
  const lineOf = files.length === 1 ? (index: number): number => placemarkLines[index] : undefined;
  return { chunks, translated: { format: 'KML', layer: options.layer, untyped, lineOf } };
}

function foldersAround(placemark: Element): string[] {
  const names: string[] = [];
  for (let folder = placemark.parent; folder; folder = folder.parent) {
    const name = childOf(folder, 'name')?.text.trim();
    if (name) names.push(name);
  }
  return names;
}

function warnOfLink(link: Element, files: KmlFile[], { warn }: OpenOptions): void {
  const target = childOf(childOf(link, 'Link') ?? childOf(link, 'Url'), 'href')?.text.trim() ?? '';
  if (files.some(({ name }) => name === target.replace(/^\.\//, ''))) return;
  warn(`the link to ${quoted(target)} is not followed, so its placemarks are left out`);
}
