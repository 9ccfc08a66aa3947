import { join } from 'node:path';
import { packVsix } from '../../../scripts/build/vsix';
import { temporaryFolder } from '../../../scripts/clean-up';
import { installExtension } from '../../../scripts/editor/server';

export type Version = 'oldest' | 'newest';

let vsix: string | undefined;
const installations: Partial<Record<Version, string>> = {};

/** An extensions folder with what is now in dist/ installed from a VSIX. That is packed and installed once a run. */
export function installedExtension(version: Version): string {
  if (!vsix) {
    const file = join(temporaryFolder(), 'extension.vsix');
    packVsix(file);
    vsix = file;
  }
  return (installations[version] ??= installExtension(vsix, version));
}
