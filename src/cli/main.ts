import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json';
import { InputError, errorCode, errorMessage } from '../json/input-error';
import { clearLitterOnSignals } from '../registry/litter';
import { defineCanonical } from './canonical';
import { defineDiff } from './diff';
import { defineFind } from './find';
import { defineHash } from './hash';
import { defineIdentify } from './identify';
import { defineImport } from './import';
import { defineMerge } from './merge';
import { definePublish } from './publish';
import { defineRegister } from './register';
import { defineRemove } from './remove';
import { defineSignatures } from './signatures';
import { defineSources } from './sources';
import { Exit, clearProgress, printError, printableLines, setExit } from './terminal';
import { defineVerify } from './verify';

const COMMANDS: ((program: Command) => void)[] = [
  defineHash,
  defineCanonical,
  defineIdentify,
  defineFind,
  defineSignatures,
  defineRegister,
  defineVerify,
  defineDiff,
  defineSources,
  defineRemove,
  definePublish,
  defineImport,
  defineMerge,
];

async function main(): Promise<void> {
  const program = new Command('fingerprint').description(description).version(version).exitOverride();
  program.configureOutput({ outputError: (text, print) => print(printableLines(text)) });
  for (const define of COMMANDS) define(program);
  clearLitterOnSignals();
  await program.parseAsync();
}

function fail(error: unknown): void {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return setExit(error.exitCode === 0 ? Exit.Done : Exit.Failed);
  printError(error instanceof InputError && error.place.file ? error.message : `fingerprint: ${errorMessage(error)}`);
  setExit(Exit.Failed);
}

process.stdout.on('error', (error) => {
  // A reader such as `head` closes the pipe when it has enough, which is no failure.
  if (errorCode(error) !== 'EPIPE') fail(error);
  process.exit();
});

// With nowhere left to report to, the work goes on and the exit code tells how it went.
process.stderr.on('error', () => undefined);

main().catch(fail).finally(clearProgress);
