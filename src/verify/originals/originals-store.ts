import type { Input, OpenOptions } from '../../formats/input';
import { holdsRecords } from '../../registry/entry-index';
import { type FeatureSource, knownFields } from '../../registry/source';
import { Originals } from './originals';
import { isSelfContained, resolveRecorded } from './recorded-path';

export interface StoreOptions {
  /** The registry's folder, which a recorded path may not leave. */
  folder: string;
  mayRunPrograms: boolean;
  sparesThisThread?: boolean;
  /** The file that the user chose as a source's original, which may be anywhere. */
  chosenFile?(source: FeatureSource): string | undefined;
}

/** The originals of one registry's sources. Each file is read once, when it is first asked for. */
export class OriginalsStore {
  private readonly readings = new WeakMap<FeatureSource, { originals: Promise<Originals>; abort: AbortController }>();

  constructor(private readonly options: StoreOptions) {}

  /** Never fails for a file that is absent or bad: the result then says why it has no originals. */
  of(source: FeatureSource): Promise<Originals> {
    let reading = this.readings.get(source);
    if (!reading) {
      const abort = new AbortController();
      const originals = this.read(source, abort.signal).catch((error: unknown) => {
        if (abort.signal.aborted) return Originals.unavailable(source, 'reading it was cancelled');
        throw error;
      });
      this.readings.set(source, (reading = { originals, abort }));
    }
    return reading.originals;
  }

  /** Stops reading a source's file and lets go of it. The next `of` reads it again. */
  forget(source: FeatureSource): void {
    this.readings.get(source)?.abort.abort();
    this.readings.delete(source);
  }

  /** Where a source's file is and how to open it. Throws an `InputError` for a recorded path that may not be read. */
  async locate(source: FeatureSource): Promise<{ path: string; options: OpenOptions }> {
    const chosen = this.options.chosenFile?.(source);
    const path = chosen ?? (await resolveRecorded(this.options.folder, source.file?.path ?? ''));
    const mayRunPrograms = this.options.mayRunPrograms && (chosen !== undefined || (await isSelfContained(path)));
    const { at, layer, longitude, latitude, wkt } = source.file ?? {};
    const expectedFields = knownFields(source);
    // Its warnings were given when it was registered.
    return { path, options: { at, layer, longitude, latitude, wkt, expectedFields, mayRunPrograms, warn: () => {} } };
  }

  private async read(source: FeatureSource, signal: AbortSignal): Promise<Originals> {
    const name = this.options.chosenFile?.(source) ?? source.file?.path;
    if (name === undefined) return Originals.unavailable(source, 'the registry names no file for it');
    const open = async (): Promise<Input> => {
      const { path, options } = await this.locate(source);
      return (await import('../../formats/open')).openInput(path, options);
    };
    // The editor registers GeoJSON from several lists of a document, where no one pointer leads.
    const searches = !holdsRecords(source);
    const { sparesThisThread } = this.options;
    return Originals.read(source, name, open, { at: source.file?.at, searches, sparesThisThread, signal });
  }
}
