import { parse } from 'node:path';
import * as vscode from 'vscode';
import { Debouncer } from '../../base/pacing';
import { extensionOf } from '../../formats/extensions';

// An export writes in many steps, and a Shapefile is several files.
const SETTLE_MS = 300;
const SIDECAR = /^\.(shp|shx|dbf|prj|cpg|dat|map|mid|gpkg-(wal|journal))$/i;

/** Calls `onChange` once a data file, or any part of it, has stopped changing. */
export function watchDataFile(file: vscode.Uri, onChange: () => void, places = placesOf(file)): vscode.Disposable {
  const settled = new Debouncer(SETTLE_MS, onChange);
  const watchers = places.map((place) => vscode.workspace.createFileSystemWatcher(place));
  for (const event of watchers.flatMap((each) => [each.onDidCreate, each.onDidChange, each.onDidDelete])) {
    event((changed) => {
      if (isPartOf(changed, file)) settled.schedule();
    });
  }
  return vscode.Disposable.from(settled, ...watchers);
}

function placesOf(file: vscode.Uri): vscode.RelativePattern[] {
  // A File Geodatabase is a folder.
  const folders = [vscode.Uri.joinPath(file, '..'), ...(extensionOf(file.path) === 'gdb' ? [file] : [])];
  return folders.map((folder) => new vscode.RelativePattern(folder, '*'));
}

function isPartOf(changed: vscode.Uri, file: vscode.Uri): boolean {
  const [part, whole] = [parse(changed.path), parse(file.path)];
  const isSidecar = part.name === whole.name && SIDECAR.test(part.ext);
  return part.base === whole.base || isSidecar || changed.path.startsWith(`${file.path}/`);
}
