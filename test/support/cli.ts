import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const CLI = path.resolve(__dirname, '../../dist/cli.js');

const folders = [];
process.on('exit', () => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A new folder that holds `files`, and the built command line to run in it. Values other than text become JSON. */
export function project(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fingerprint-')));
  folders.push(folder);
  const file = (name) => path.join(folder, name);
  const read = (name) => fs.readFileSync(file(name), 'utf8');

  function write(name, content) {
    fs.mkdirSync(path.dirname(file(name)), { recursive: true });
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    fs.writeFileSync(file(name), isRaw ? content : JSON.stringify(content));
  }

  /** `command` is a list of arguments, or a string of them with spaces between. */
  function run(command, options = {}) {
    const args = typeof command === 'string' ? command.split(' ') : command;
    const settings = { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 30, ...options };
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], settings);
    return { status, stdout, stderr };
  }

  for (const [name, content] of Object.entries(files)) write(name, content);
  return { folder, file, read, write, run };
}

export function jsonLines(text) {
  return text.split('\n').flatMap((line) => (line === '' ? [] : [JSON.parse(line)]));
}
