// Loading is most of a short run, so the build gives each command a bundle of its own. Help needs them all.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const [, , command = ''] = process.argv;
const ownBundle = join(__dirname, `command-${command}.js`);
require(/^[a-z-]+$/.test(command) && existsSync(ownBundle) ? ownBundle : join(__dirname, 'all-commands.js'));
