// Times work in an extension host that shares few cores with the browser that draws the editor.
const fs = require('node:fs');
const { setTimeout: pause } = require('node:timers/promises');

const SCHEDULER = '/proc/thread-self/schedstat';
const schedulerFile = fs.existsSync(SCHEDULER) ? fs.openSync(SCHEDULER) : undefined;
const buffer = Buffer.alloc(128);

/** Milliseconds for which this thread has been ready to run with no core free. Only Linux tells. */
function waited() {
  if (schedulerFile === undefined) return 0;
  const length = fs.readSync(schedulerFile, buffer, 0, buffer.length, 0);
  return Number(buffer.toString('latin1', 0, length).split(' ')[1]) / 1e6;
}

/** Starts a stopwatch. It gives the time by the `clock`, and the thread's `own`: that, less its waits for a core. */
function stopwatch() {
  const [start, waitedBefore] = [performance.now(), waited()];
  return () => {
    const waits = waited() - waitedBefore;
    const clock = performance.now() - start;
    return { clock, own: clock - waits };
  };
}

async function timed(work) {
  const stop = stopwatch();
  await work();
  return stop();
}

/** One time from several, with each kind combined by itself. */
const across = (times, combine) => ({
  clock: combine(times.map(({ clock }) => clock)),
  own: combine(times.map(({ own }) => own)),
});

const longest = (times) => across(times, (values) => values.reduce((a, b) => Math.max(a, b)));

/** Runs `work`, and gives the longest time for which the host did not turn its event loop. */
async function longestBlock(work) {
  const turns = [];
  let stop = stopwatch();
  const timer = setInterval(() => {
    turns.push(stop());
    stop = stopwatch();
  }, 1);
  await work();
  await pause(500);
  clearInterval(timer);
  return longest(turns);
}

module.exports = { across, longest, longestBlock, stopwatch, timed };
