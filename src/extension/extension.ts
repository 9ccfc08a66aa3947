// Any `package.json` activates the extension, so this loads next to nothing until there is work to do.
import * as vscode from 'vscode';
import type * as library from '../index';
import { JSON_LANGUAGES } from './checks/tabs';
import { onFirstNeed } from './first-need';
import type * as Bundle from './surfaces';

/** Commands that only links and keys run, so the manifest does not list them. */
const UNLISTED_COMMANDS = ['fingerprint.copy', 'fingerprint.restoreFeature', 'fingerprint.revealSelectedRow'];

const LIBRARY_NAMES = [
  ...(['canonicalize', 'canonicalizeText', 'fingerprint', 'fingerprintText', 'signFeature', 'signatures'] as const),
  ...(['register', 'verify', 'listSources', 'removeSource', 'InputError'] as const),
];

interface Manifest {
  contributes: { commands: { command: string }[] };
}

/** Returns the library, for other extensions. */
export function activate(context: vscode.ExtensionContext): typeof library {
  let started: Bundle.Surfaces | undefined;
  const waiting = onFirstNeed(surfaces);

  function surfaces(): Bundle.Surfaces {
    if (!started) waiting.dispose();
    return (started ??= load().startSurfaces(context));
  }

  const listed = (context.extension.packageJSON as Manifest).contributes.commands.map(({ command }) => command);
  context.subscriptions.push(
    waiting,
    ...[...listed, ...UNLISTED_COMMANDS].map((id) =>
      vscode.commands.registerCommand(id, (...args: unknown[]) => surfaces().runCommand(id, args)),
    ),
    vscode.languages.registerHoverProvider(JSON_LANGUAGES, {
      provideHover: (...args) => surfaces().provideHover(...args),
    }),
  );
  return lazyLibrary();
}

function load(): typeof Bundle {
  return require('./surfaces.js') as typeof Bundle;
}

function lazyLibrary(): typeof library {
  const lazily = (name: keyof typeof library): PropertyDescriptor => ({
    enumerable: true,
    get: () => load().library[name],
  });
  return Object.defineProperties(
    {},
    Object.fromEntries(LIBRARY_NAMES.map((name) => [name, lazily(name)])),
  ) as typeof library;
}
