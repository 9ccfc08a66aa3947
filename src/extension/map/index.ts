import * as vscode from 'vscode';
import { readPageParts } from '../../map/host/page';
import type { Check } from '../checks/check';
import { openCheck } from '../checks/open-check';
import { isDataFile, targetFile } from '../checks/targets';
import { command } from '../commands';
import type { Services } from '../services';
import type { MapPanel } from './map-panel';

export function registerMap(services: Services): vscode.Disposable {
  const panels = new Map<Check, MapPanel>();
  return vscode.Disposable.from(
    command('showMap', async (argument) => {
      const mayServe = (active: vscode.Uri): boolean => isDataFile(active) || !!services.checks.get(active)?.analysis;
      const uri = await targetFile(argument, 'Show Map', mayServe);
      const { MapPanel } = await import('./map-panel');
      const parts = await readPageParts(services.context.extensionPath);
      const check = await openCheck(services.checks, uri);
      const open = panels.get(check);
      if (open) open.show();
      else panels.set(check, new MapPanel(services, check, parts, () => panels.delete(check)));
    }),
    { dispose: () => panels.forEach((panel) => panel.dispose()) },
  );
}
