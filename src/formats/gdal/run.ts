import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { InputError, type Warn } from '../../base/errors';
import { printable, shorten } from '../../base/plain-text';
import { collect } from '../../json/decode';
import type { GdalInstallation } from './installation';

export const NOT_BUILT_IN = 'this is not a format that is built in';
const LONGEST_COMPLAINT = 400;

/** What one of GDAL's programs prints. It is run with no shell, and ended if the reader stops early. */
export async function* run(
  gdal: GdalInstallation,
  program: string,
  args: string[],
  warn: Warn,
): AsyncGenerator<Buffer> {
  const child = spawn(join(gdal.folder, program), args, {
    // Windows looks for libraries in the working folder too, and that folder may have come with the data.
    cwd: gdal.folder,
    env: { ...process.env, ...gdal.env },
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  const ended = new Promise<number | null | Error>((settle) => child.on('error', settle).on('close', settle));
  const complaints = collect(child.stderr).then(String, () => '');
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    const outcome = await ended;
    if (outcome instanceof Error) throw new InputError(`${program} cannot be run: ${outcome.message}`);
    const lines = (await complaints).split(/\r?\n/);
    const tidy = (line: string): string => printable(shorten(line.replace(/^\w+ \d+: /, ''), LONGEST_COMPLAINT));
    // GDAL may report that a file is cut short and still end as if all were well.
    const error = lines.find((line) => line.startsWith('ERROR'));
    if (error !== undefined) throw new InputError(`GDAL cannot read it: ${tidy(error)}`);
    if (outcome !== 0) throw new InputError(`${NOT_BUILT_IN}, nor one that GDAL can read; is it damaged or cut short?`);
    const warning = lines.find((line) => line.startsWith('Warning'));
    if (warning !== undefined) warn(`GDAL says: ${tidy(warning)}`);
  } finally {
    child.kill();
  }
}
