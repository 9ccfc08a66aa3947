import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { canRunWine, installWindowsNode, makePrefix } from '../../scripts/setup/wine';
import { CLI, project } from '../support/cli';

const FOLDER = 'Données SIG (2024)';
const scratch = project();
let wine;
let count = 0;

/** For `before`. Wine is started once, with the drive `D:` in a temporary folder. */
export function startWine(this: Mocha.Context) {
  if (!canRunWine) this.skip();
  if (wine) return;
  this.timeout(10 * 60_000);
  const node = installWindowsNode();
  const prefix = project();
  wine = { node, env: makePrefix(prefix.folder), drive: project().folder };
  fs.rmSync(prefix.file('dosdevices/d:'), { force: true });
  fs.symlinkSync(wine.drive, prefix.file('dosdevices/d:'));
  const server = (flag) => spawnSync('wineserver', [flag], { env: wine.env, stdio: 'ignore', timeout: 60_000 });
  // Left alone, this prefix's server ends after each program, and cuts off one that starts just then.
  server('--wait');
  server('--persistent=600');
  // It writes to the prefix as it ends, so that must be over before the folder is removed.
  process.prependListener('exit', () => ['--kill', '--wait'].forEach((flag) => server(flag)));
}

/** How Windows programs name a path of this machine. */
export function onDriveZ(file) {
  return `Z:${file.replaceAll('/', '\\')}`;
}

/** As `project`, in a folder on `D:` with spaces and accents in its name. Its programs run on Node for Windows. */
export function windowsProject(files = {}) {
  const base = project(files);
  const name = `${FOLDER} ${++count}`;
  const folder = path.join(wine.drive, name);
  fs.renameSync(base.folder, folder);
  fs.symlinkSync(folder, base.folder);

  /** Node for Windows cannot use a pipe of Linux, so all three streams are files. */
  async function start(args, { cwd = '.', input = '', env = {} } = {}) {
    const streams = ['in', 'out', 'err'].map((stream) => scratch.file(`${++count}.${stream}`));
    fs.writeFileSync(streams[0], input);
    const stdio = streams.map((file, i) => fs.openSync(file, i === 0 ? 'r' : 'w'));
    const child = spawn('wine', args, { cwd: path.join(folder, cwd), env: { ...wine.env, ...env }, stdio });
    const [status] = await once(child, 'exit');
    stdio.forEach((descriptor) => fs.closeSync(descriptor));
    return { status, stdout: fs.readFileSync(streams[1], 'utf8'), stderr: fs.readFileSync(streams[2], 'utf8') };
  }

  const node = (args, options?) => start([wine.node, ...args], options);
  const run = (command, options?) =>
    node([onDriveZ(CLI), ...(typeof command === 'string' ? command.split(' ') : command)], options);
  return {
    ...base,
    /** The folder, as Windows names it. */
    root: `D:\\${name}`,
    node,
    run,
    runOnLinux: base.run,
    async must(command, options?) {
      const result = await run(command, options);
      if (result.status !== 0) throw new Error(`${command}: ${result.status}: ${result.stderr}${result.stdout}`);
      return result;
    },
    /** Has `cmd` run a line that starts with `fingerprint`. */
    inCmd(line) {
      base.write(
        'line.cmd',
        `@${line.replace('fingerprint', () => `"${onDriveZ(wine.node)}" "${onDriveZ(CLI)}"`)}\r\n`,
      );
      return start(['cmd', '/c', 'line.cmd']);
    },
  };
}
