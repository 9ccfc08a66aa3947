const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const pending = new Set();

process.on('exit', () => [...pending].reverse().forEach((cleanUp) => cleanUp()));
// Left to itself, a signal ends Node without the exit event.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  process.on(signal, () => process.exit(128 + os.constants.signals[signal]));
}

/** Does `action` once: when the returned function is called, or else when this process ends. */
function atExit(action) {
  const cleanUp = () => {
    if (pending.delete(cleanUp)) action();
  };
  pending.add(cleanUp);
  return cleanUp;
}

function removeFolder(folder) {
  fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}

/** A new empty folder that lasts as long as this process. */
function temporaryFolder() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fingerprint-')));
  atExit(() => removeFolder(folder));
  return folder;
}

module.exports = { atExit, removeFolder, temporaryFolder };
