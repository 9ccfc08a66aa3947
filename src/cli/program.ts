import { Command, CommanderError } from 'commander';
import { description, version } from '../../package.json';
import { cleanUpOnSignals } from '../base/clean-up';
import { InputError, errorCode, errorMessage } from '../base/errors';
import { files } from './arguments';
import { Exit, clearProgress, printError, printableLines, setExit } from './terminal';

/** Adds a command to the program. Each file in `commands` exports one as `define`. */
type Definition = (program: Command) => void;

export function runProgram(commands: Definition[]): void {
  process.stdout.on('error', (error) => {
    // A reader such as `head` closes the pipe when it has enough, which is no failure.
    if (errorCode(error) !== 'EPIPE') fail(error);
    process.exit();
  });
  // With nowhere left to report to, the work goes on and the exit code tells how it went.
  process.stderr.on('error', () => undefined);
  parseAndRun(commands).catch(fail).finally(clearProgress);
}

async function parseAndRun(commands: Definition[]): Promise<void> {
  const program = new Command('fingerprint').description(description).version(version).exitOverride();
  program.configureOutput({ outputError: (text, print) => print(printableLines(text)) });
  for (const define of commands) define(program);
  // Every argument that takes several values takes files.
  const fileLists = program.commands
    .flatMap((command) => command.registeredArguments)
    .filter(({ variadic }) => variadic);
  for (const argument of fileLists) argument.argParser(files);
  cleanUpOnSignals();
  await program.parseAsync();
}

function fail(error: unknown): void {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return setExit(error.exitCode === 0 ? Exit.Done : Exit.Failed);
  printError(error instanceof InputError && error.place.file ? error.message : `fingerprint: ${errorMessage(error)}`);
  setExit(Exit.Failed);
}
