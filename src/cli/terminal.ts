import { StringDecoder } from 'node:string_decoder';
import { type Place, type Warn, atPlace } from '../base/errors';
import { linesText, printable } from '../base/plain-text';

export const enum Exit {
  Done = 0,
  /** Differences, or nothing found. */
  Differences = 1,
  Failed = 2,
}

const PROGRESS_INTERVAL_MS = 250;
const decoder = new StringDecoder();
let progressShownAt = performance.now();
let isProgressVisible = false;

/** Sets the exit code, unless a worse one is set already. */
export function setExit(code: Exit): void {
  process.exitCode = Math.max(Number(process.exitCode ?? Exit.Done), code);
}

/**
 * Writes results and waits until they are gone, so that a slow reader slows us and a buffer can be reused.
 * A terminal gets nothing that could drive it.
 */
export async function write(output: string | Uint8Array): Promise<void> {
  if (output.length === 0) return;
  clearProgress();
  const { stdout } = process;
  const safe = stdout.isTTY ? printableLines(typeof output === 'string' ? output : decoder.write(output)) : output;
  await new Promise((resolve) => stdout.write(safe, resolve));
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

/** Writes lines for a person to read. They may hold anyone's text, which must not drive the terminal. */
export async function printLines(lines: string[]): Promise<void> {
  await write(linesText(lines));
}

export function printError(message: string): void {
  clearProgress();
  process.stderr.write(`${printable(message)}\n`);
}

export function warnAbout(file?: string, place: Place = {}): Warn {
  return (message) => printError(atPlace({ file, ...place }, `warning: ${message}`));
}

/** Shows how long work is going, on a terminal only. Call it as often as you like. */
export function showProgress(message: string): void {
  if (performance.now() - progressShownAt < PROGRESS_INTERVAL_MS) return;
  progressShownAt = performance.now();
  if (!process.stderr.isTTY) return;
  isProgressVisible = true;
  process.stderr.write(`\r${printable(message).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

export function clearProgress(): void {
  if (isProgressVisible) process.stderr.write('\r\x1b[K');
  isProgressVisible = false;
}
