import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';

/** Runs git in a folder and waits for it. */
export function runGit(folder: string, args: string[]): SpawnSyncReturns<string> {
  // Windows looks for a program in the working folder first, where anyone may have committed a `git.exe`.
  const cwd = dirname(process.execPath);
  return spawnSync('git', ['-C', resolve(folder), ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
    windowsHide: true,
  });
}
