import * as vscode from 'vscode';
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
      const check = await openCheck(services.checks, uri);
      const open = panels.get(check);
      if (open) open.show();
      else panels.set(check, new MapPanel(services, check, () => panels.delete(check)));
    }),
    { dispose: () => panels.forEach((panel) => panel.dispose()) },
  );
}
