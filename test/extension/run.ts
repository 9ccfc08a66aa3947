import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { format } from 'node:util';
import Mocha from 'mocha';
import { timeout } from '../../.mocharc.json';
import TallyReporter from '../../scripts/test/reporter';

/** VS Code calls this inside the extension host. It runs every test file that was bundled beside it. */
export async function run() {
  // The host forwards console output without filling in `%s`, which mocha's report relies on.
  Mocha.reporters.Base.consoleLog = (...parts) => console.log(format(...parts));
  const mocha = new Mocha({ timeout, reporter: TallyReporter, grep: process.env.FINGERPRINT_TEST_GREP, color: false });
  const folder = dirname(__filename);
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.test.js'));
  for (const file of files.sort()) mocha.addFile(join(folder, file));
  const failures = await new Promise<number>((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} of the host tests failed.`);
}
