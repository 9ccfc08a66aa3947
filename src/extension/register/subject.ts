import type * as vscode from 'vscode';
import type { PipelineOptions } from '../../formats/geojson/pipeline';
import type { Input, OpenOptions } from '../../formats/input';
import { InputError } from '../../json/input-error';
import { fileChecksum } from '../../registry/checksum';
import { sourceFile } from '../../registry/register';
import type { SourceFile } from '../../registry/source';
import { indexesBetween } from '../../verify/analysis/marks';
import { textInput } from '../../verify/analysis/text-input';
import type { DiskCheck } from '../checks/disk-check';
import { DocumentCheck } from '../checks/document-check';
import { warn } from '../messages';

/** Features to register. They may be read twice: for their fields, and to sign them. */
export interface Subject {
  uri: vscode.Uri;
  where: Pick<PipelineOptions, 'at' | 'searches'>;
  open(expectedFields?: string[]): Promise<Input>;
  /** What to record, in the registry at this path, about where the originals are. */
  file(registry: string): Promise<SourceFile | undefined>;
}

export function wholeFile(check: DocumentCheck | DiskCheck): Subject {
  const { uri } = check;
  const openOnDisk = async (options: OpenOptions): Promise<Input> =>
    (await import('../../formats/open')).openInput(uri.fsPath, options);
  if (!(check instanceof DocumentCheck)) {
    const file = async (registry: string): Promise<SourceFile> =>
      sourceFile(registry, uri.fsPath, check.format, await fileChecksum(uri.fsPath));
    return {
      uri,
      where: check.format,
      open: (expectedFields) => openOnDisk({ ...check.openOptions, expectedFields }),
      file,
    };
  }
  const { document, analysis } = check;
  const at = analysis?.pointer;
  const isSaved = uri.scheme === 'file' && !document.isDirty;
  // Where the editor has guessed UTF-8 it may have guessed wrong, and the bytes on disk still have every accent.
  const isReadFromDisk = isSaved && document.encoding === 'utf8';
  const text = isReadFromDisk ? '' : document.getText();
  const options = { mayRunPrograms: false, warn: (warning: string) => void warn(`${check.name}: ${warning}`) };
  return {
    uri,
    where: { at, searches: analysis?.holds === 'geojson' && analysis.pathOf(0) === undefined },
    open: async () => (isReadFromDisk ? openOnDisk(options) : textInput(text)),
    file: async (registry) =>
      uri.scheme === 'file'
        ? sourceFile(registry, uri.fsPath, { at }, isSaved ? await fileChecksum(uri.fsPath) : undefined)
        : undefined,
  };
}

/** The features that the selections touch, or that the cursors are in. */
export function selectedFeatures(
  { uri, document, analysis }: DocumentCheck,
  selections: readonly vscode.Selection[],
): Subject {
  const touched = (range: vscode.Range): number[] =>
    analysis ? indexesBetween(analysis, document.offsetAt(range.start), document.offsetAt(range.end)) : [];
  const indexes = [...new Set(selections.flatMap(touched))];
  if (!analysis || indexes.length === 0) throw new InputError('select the features to register first');
  for (const index of indexes) {
    const cause = analysis.verdict(index).detail?.cause;
    if (!cause) continue;
    const line = document.positionAt(analysis.table.start(index) + cause.within.offset).line + 1;
    throw new InputError(`a selected feature is invalid: ${cause.reason}`, { file: uri.fsPath, line });
  }
  const lines = indexes.map((index) => analysis.textOf(index)).join(',\n');
  const input = (): Input => ({
    ...textInput(`[${lines}]`),
    converted: { format: 'GeoJSON', crs: analysis.crs, untyped: false },
  });
  return {
    uri,
    where: {},
    open: () => Promise.resolve(input()),
    file: (registry) =>
      Promise.resolve(uri.scheme === 'file' ? sourceFile(registry, uri.fsPath, { at: analysis.pointer }) : undefined),
  };
}
