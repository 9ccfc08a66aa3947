import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { project } from './cli';

/**
 * A test that works in a copy of a folder of fixtures. `says` runs a command and checks its exit code, and that what it
 * prints has each pattern.
 */
export function inCase(folder, title, steps) {
  it(title, () => {
    const copy = project();
    fs.cpSync(join(__dirname, '../fixtures', folder), copy.folder, { recursive: true });
    function says(command, code, ...patterns) {
      const { status, stdout, stderr } = copy.run(command);
      assert.equal(status, code, `${command}\n${stdout}${stderr}`);
      for (const pattern of patterns) assert.match(stderr + stdout, pattern);
      return stderr + stdout;
    }
    const register = (args, ...patterns) => says(`register ${args} --source s`, 0, ...patterns);
    const ogr2ogr = (args) => execFileSync('ogr2ogr', args.split(' '), { cwd: copy.folder, stdio: 'ignore' });
    return steps({ ...copy, says, register, ogr2ogr });
  });
}
