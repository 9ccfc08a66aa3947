import type { Command } from 'commander';
import type { PipelineOptions } from '../formats/geojson/pipeline';
import type { FormatOptions, OpenOptions } from '../formats/input';
import { tuneCompilerFor } from './compiler';
import { showProgress, warnAbout } from './terminal';

export type InputFlags = FormatOptions;

export function addInputFlags(command: Command): Command {
  return command
    .optionsGroup('Input:')
    .option('--at <pointer>', 'where the features or records are in a larger JSON document')
    .option('--layer <name>', 'which layer, in a file that has several')
    .option('--longitude <column>', "a table's longitude or X column")
    .option('--latitude <column>', "a table's latitude or Y column")
    .option('--wkt <column>', "a table's column of geometry as WKT");
}

/** How the command line reads a file of features. */
export function readOptions(
  file: string,
  { at, layer, longitude, latitude, wkt }: InputFlags,
): OpenOptions & PipelineOptions {
  const onProgress = (bytes: number, size: number | undefined): void => {
    tuneCompilerFor(size ?? bytes);
    const done = size ? `${Math.min(100, Math.round((bytes / size) * 100))}%` : `${Math.round(bytes / 1e6)} MB`;
    showProgress(`${done} of ${file}`);
  };
  return { at, layer, longitude, latitude, wkt, mayRunPrograms: true, warn: warnAbout(file), onProgress };
}
