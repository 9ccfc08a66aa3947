import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { temporaryFolder } from '../../../scripts/clean-up';

/** Contents by relative path. */
export type Files = Record<string, string | Uint8Array>;

/** What the window opens. With none of these, no folder is open. */
export interface Contents {
  /** A folder to open a copy of, so that no test changes the original. */
  folder?: string;
  /** The files of a new folder, or those to add to the copy of `folder`. */
  files?: Files;
}

export function writeFiles(folder: string, files: Files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Puts `contents` on disk under a new `root`, and says what the window is to open. */
export function prepareWorkspace({ folder, files }: Contents) {
  const parent: string = temporaryFolder();
  if (!folder && !files) return { root: parent, window: {} };
  const root = join(parent, folder ? basename(folder) : 'data');
  if (folder) cpSync(folder, root, { recursive: true });
  writeFiles(root, files ?? {});
  return { root, window: { folder: root } };
}
