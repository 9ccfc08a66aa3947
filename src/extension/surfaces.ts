import type * as vscode from 'vscode';
import * as library from '../index';
import { registerChanges } from './changes';
import { Explanations } from './changes/explanations';
import { registerCheckCommands } from './checks/check-commands';
import { Checks } from './checks/checks';
import { followEncodings } from './checks/encoding-notice';
import { followLargeFiles } from './checks/large-files';
import { registerExample } from './example';
import { registerMap } from './map';
import { registerSourceCommands } from './register/source-commands';
import { Registries } from './registries';
import type { Services } from './services';
import { Previews } from './text/previews';
import { registerTrust } from './trust';
import { Signers } from './trust/signers';
import { registerValueCommands } from './values';
import { registerFeatureHover } from './views/feature-hover';
import { registerFeaturesView } from './views/features-view';
import { registerGutter } from './views/gutter';
import { registerSourcesView } from './views/sources-view';
import { registerStatusBar } from './views/status-bar';

const SURFACES: ((services: Services) => vscode.Disposable)[] = [
  registerValueCommands,
  registerFeatureHover,
  registerGutter,
  registerStatusBar,
  registerFeaturesView,
  registerSourcesView,
  registerCheckCommands,
  registerSourceCommands,
  registerChanges,
  registerMap,
  registerTrust,
  registerExample,
  followLargeFiles,
  followEncodings,
];

/** Returns the library, for other extensions. */
export function activate(context: vscode.ExtensionContext): typeof library {
  const registries = new Registries();
  const checks = new Checks(registries);
  const explanations = new Explanations(context, checks);
  const signers = new Signers(registries);
  const previews = new Previews();
  const services = { context, registries, checks, explanations, signers, previews };
  context.subscriptions.push(registries, checks, explanations, signers, previews);
  context.subscriptions.push(...SURFACES.map((register) => register(services)));
  return library;
}
