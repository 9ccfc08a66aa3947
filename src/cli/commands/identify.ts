import type { Command } from 'commander';
import { fileChunks, streamOf } from '../../base/chunks';
import { InputError, inFile } from '../../base/errors';
import { formatCount } from '../../base/plain-text';
import { gunzip, isGzip } from '../../formats/archives';
import { collect, toUtf8 } from '../../json/decode';
import { type Identification, identify } from '../../schemes/identify';
import { readHash } from '../../schemes/read-hash';
import { describeRecipe } from '../../schemes/recipe';
import type { Subject } from '../../schemes/subject';
import { examples } from '../arguments';
import { type FileFlags, addFileArgument, readJson } from '../file-subject';
import { type RecipeFlags, addCleaningFlags, recipeFrom } from '../recipe-flags';
import { Exit, printError, printLines, setExit, showProgress, warnAbout } from '../terminal';

export function define(program: Command): void {
  const command = program
    .command('identify')
    .description('name the recipe that gives a hash, with the JavaScript that reproduces it')
    .argument('<hash>', 'in hex, base64 or base64url; put -- before one that starts with -');
  addCleaningFlags(addFileArgument(command))
    .addHelpText(
      'after',
      examples('identify 6269af73d25f886a50879942cdf5c40500371c6f4d510cec0a67b2992b0a9549 order.json'),
    )
    .action(run);
}

async function run(hash: string, file: string, flags: RecipeFlags & FileFlags): Promise<void> {
  const { cleaning } = recipeFrom(flags);
  // A mistake in the hash is reported before the file is read, and not as the file's.
  readHash(hash);
  const subject = await readSubject(file, flags).catch((error) => Promise.reject(inFile(file, error)));
  const found = await identify(hash, subject, {
    cleaning,
    onProgress: (tried, total) => showProgress(`Tried ${formatCount(tried)} of ${formatCount(total)} recipes`),
  });
  if (found.length > 0) return printLines(found.flatMap(describe));
  if (subject.kind === 'text') warnAbout(file)(`it was tried as text only, since it is not JSON: ${subject.reason}`);
  printError('No recipe gives this hash. If only part of the value was hashed, try --at, --pick or --omit.');
  setExit(Exit.Differences);
}

/** The file's value if it is JSON, together with its own bytes for the `text` scheme. */
async function readSubject(file: string, flags: FileFlags): Promise<Subject> {
  const bytes = await collect(fileChunks(file));
  const isWhole = flags.at === undefined;
  // Not `jsonChunks`, since a pipe cannot be read a second time.
  const json = toUtf8(isGzip(bytes) ? gunzip(streamOf([bytes])) : [bytes], warnAbout(file));
  try {
    return { ...(await readJson(json, flags)), text: isWhole ? bytes : undefined };
  } catch (error) {
    if (!isWhole || !(error instanceof InputError)) throw error;
    return { kind: 'text', text: bytes, reason: error.message };
  }
}

function describe({ recipe, note, code }: Identification): string[] {
  return [note ? `${describeRecipe(recipe)}, ${note}` : describeRecipe(recipe), `  ${code}`];
}
