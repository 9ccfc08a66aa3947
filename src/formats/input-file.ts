import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileChunks } from '../base/chunks';
import { folded } from '../base/plain-text';
import { extensionOf, withoutExtension } from './extensions';

/** Bytes with a name, wherever they are: on disk, in an archive or in a pipe. */
export interface InputFile {
  name: string;
  /** Where it is, if it is an ordinary file that can be read again and at any offset. */
  path?: string;
  size?: number;
  isUnpacked?: boolean;
  /** The size of the zip archive that it is in. */
  archiveBytes?: number;
  read(): AsyncIterable<Buffer>;
  /** Copies it out of its archive, with the files that may belong to it. */
  extract?(): Promise<OnDisk>;
  /** The file of the same name with another extension, as a Shapefile's parts have. */
  beside?(extension: string): Promise<InputFile | undefined>;
}

/** Data as an ordinary file or folder, for a reader that seeks, or for another program. */
export interface OnDisk {
  path: string;
  /** Removes it if it is a copy. */
  release(): void;
}

export function fileOnDisk(path: string, size?: number): InputFile {
  const name = basename(path);
  return {
    name,
    path,
    size,
    read: () => fileChunks(path),
    async beside(extension) {
      const found = findBeside(name, extension, await readdir(dirname(path)));
      return found === undefined ? undefined : fileOnDisk(join(dirname(path), found));
    },
  };
}

/** Of `names`, the one that differs from `name` only by its extension or, failing that, by letter case too. */
export function findBeside(name: string, extension: string, names: string[]): string | undefined {
  const stem = withoutExtension(name);
  const candidates = names.filter((other) => extensionOf(other) === extension);
  return (
    candidates.find((other) => withoutExtension(other) === stem) ??
    candidates.find((other) => folded(withoutExtension(other)) === folded(stem))
  );
}
