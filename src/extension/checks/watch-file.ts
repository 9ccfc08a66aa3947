import { readdir } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import * as vscode from 'vscode';
import { Debouncer } from '../../base/pacing';
import { DiskWatch, stampOf } from '../../base/watch';

// An export writes in many steps, and a Shapefile is several files.
const SETTLE_MS = 300;
const SIDECARS = ['shp', 'shx', 'dbf', 'dbt', 'fpt', 'prj', 'cpg', 'dat', 'map', 'mid', 'gpkg-wal', 'gpkg-journal'];

/** Calls `onChange` once a data file, or any part of it, has changed and stopped changing. */
export function watchDataFile(path: string, onChange: () => void): vscode.Disposable {
  const settled = new Debouncer(SETTLE_MS, onChange);
  const watch = new DiskWatch(async () => stampOf(await partsOf(path)), settled.schedule);
  const events = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(dirname(path), '*'));
  for (const event of [events.onDidCreate, events.onDidChange, events.onDidDelete]) {
    event(({ fsPath }) => {
      if (basename(fsPath).startsWith(parse(path).name)) watch.look();
    });
  }
  return vscode.Disposable.from(settled, watch, events);
}

async function partsOf(path: string): Promise<string[]> {
  const { dir, name } = parse(path);
  const beside = SIDECARS.flatMap((ending) => [ending, ending.toUpperCase()]).map((ending) =>
    join(dir, `${name}.${ending}`),
  );
  // A File Geodatabase is a folder, in which readers leave locks.
  const within = (await readdir(path).catch((): string[] => [])).filter((part) => !part.endsWith('.lock'));
  return [...(within.length > 0 ? within.map((part) => join(path, part)) : [path]), ...beside];
}
