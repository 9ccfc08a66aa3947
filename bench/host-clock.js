// Times work in an extension host that shares few cores with the browser that draws the editor.
const fs = require('node:fs');
const { setTimeout: pause } = require('node:timers/promises');

const SCHEDULER = '/proc/thread-self/schedstat';
const schedulerFile = fs.existsSync(SCHEDULER) ? fs.openSync(SCHEDULER) : undefined;
const buffer = Buffer.alloc(128);

/** The processor time of this thread in milliseconds, good to a few. Only Linux tells; elsewhere it is the clock's. */
function threadTime() {
  if (schedulerFile === undefined) return performance.now();
  const length = fs.readSync(schedulerFile, buffer, 0, buffer.length, 0);
  return parseInt(buffer.toString('latin1', 0, length)) / 1e6;
}

/** Starts a stopwatch. It gives the time by the `clock`, and how much of that this thread was `busy` on a core. */
function stopwatch() {
  const [start, busyBefore] = [performance.now(), threadTime()];
  return () => ({ clock: performance.now() - start, busy: threadTime() - busyBefore });
}

async function timed(work) {
  const stop = stopwatch();
  await work();
  return stop();
}

/** One time from several, with each kind combined by itself. */
const across = (times, combine) => ({
  clock: combine(times.map(({ clock }) => clock)),
  busy: combine(times.map(({ busy }) => busy)),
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
