import { type Command, Option } from 'commander';
import type { PipelineOptions } from '../features/pipeline';
import { type FormatOptions, type OpenOptions, formatOptionsIn } from '../formats/options';
import { showProgress, warnAbout } from './terminal';

export type InputFlags = FormatOptions;

export function addInputFlags(command: Command): Command {
  const noGeometry = new Option('--no-geometry', "read a table's rows as plain records");
  // It is an option of its own, and not the opposite of a `--geometry`.
  noGeometry.negate = false;
  return command
    .optionsGroup('Input:')
    .option('--at <pointer>', 'where the features or records are in a larger JSON document')
    .option('--nested', 'look for GeoJSON inside other JSON, as the editor does')
    .option('--layer <name>', 'which layer, in a file that has several')
    .option('--longitude <column>', 'the column or field that holds the longitude or X')
    .option('--latitude <column>', 'the column or field that holds the latitude or Y')
    .option('--wkt <column>', 'the column or field that holds the geometry as WKT, WKB or GeoJSON')
    .addOption(noGeometry)
    .option('--encoding <name>', 'the encoding of text that is not Unicode, such as windows-1250')
    .option('--crs <code>', 'the coordinate system of a file that names none or a wrong one, such as EPSG:2263');
}

/** How the command line reads a file of features. */
export function readOptions(file: string, flags: InputFlags): OpenOptions & PipelineOptions {
  const onProgress = (bytes: number, size: number | undefined): void => {
    tuneCompilerFor(size ?? bytes);
    const done = size ? `${Math.min(100, Math.round((bytes / size) * 100))}%` : `${Math.round(bytes / 1e6)} MB`;
    showProgress(`${done} of ${file}`);
  };
  return { ...formatOptionsIn(flags), mayRunPrograms: true, warn: warnAbout(file), onProgress };
}

// Below this, setting a flag costs more than it saves: it makes Node compile its own modules anew.
const LARGE_INPUT_BYTES = 4 * 1024 * 1024;
let isTuned = false;

/** A long run still lasts only seconds and each thread compiles for itself, so deep inlining does not pay. */
export function tuneCompilerFor(inputBytes: number): void {
  if (isTuned || inputBytes < LARGE_INPUT_BYTES) return;
  isTuned = true;
  const v8 = require('node:v8') as typeof import('node:v8');
  v8.setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
}
