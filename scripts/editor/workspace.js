const fs = require('node:fs');
const path = require('node:path');

/** Makes a multi-root workspace of the named subfolders of `parent`, and returns its workspace file. */
function createWorkspace(parent, names) {
  for (const name of names) fs.mkdirSync(path.join(parent, name), { recursive: true });
  const file = path.join(parent, 'data.code-workspace');
  fs.writeFileSync(file, JSON.stringify({ folders: names.map((name) => ({ path: name })) }));
  return file;
}

module.exports = { createWorkspace };
