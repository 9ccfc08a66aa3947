const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const cleanUps = new Set<() => void>();
let ownsProcess = false;

/** For the command line alone. In the editor, or in someone else's program, the signals are not ours to handle. */
export function cleanUpOnSignals(): void {
  ownsProcess = true;
}

/** Has `cleanUp` run if the process is told to stop before the function that this returns is called. */
export function untilCleared(cleanUp: () => void): () => void {
  // Only for so long, because a handler cannot run while the thread is busy, and Ctrl+C should not have to wait.
  if (ownsProcess && cleanUps.size === 0) for (const signal of SIGNALS) process.on(signal, stop);
  cleanUps.add(cleanUp);
  return () => {
    cleanUps.delete(cleanUp);
    if (cleanUps.size === 0) for (const signal of SIGNALS) process.off(signal, stop);
  };
}

function stop(signal: NodeJS.Signals): void {
  for (const cleanUp of cleanUps) {
    try {
      cleanUp();
    } catch {
      // The next writer clears what is left.
    }
  }
  process.off(signal, stop);
  process.kill(process.pid, signal);
}
