import type { Command } from 'commander';
import { inFile } from '../../base/errors';
import { listFeatures } from '../../project/git-text';
import { write } from '../terminal';

export function define(program: Command): void {
  program
    .command('git-text', { hidden: true })
    .description("print a line for each feature, as git's textconv filter")
    .argument('<file>', 'a file of features or records')
    .action((file: string) => listFeatures(file, write).catch((error) => Promise.reject(inFile(file, error))));
}
