import { unwatchFile, watchFile } from 'node:fs';
import * as vscode from 'vscode';
import type { Source } from '../../registry/source';
import { labelOfSigning } from '../../trust/describe';
import { trustedKeysPath } from '../../trust/keys';
import { type Signing, checkSignings } from '../../trust/signing';
import { showError } from '../messages';
import type { Registries } from '../registries';

// The list of keys is outside the workspace, and it and its folder may not exist yet, so it is polled.
const POLLING = { interval: 2000, persistent: false };
const RESTRICTED: Signing = { state: 'unchecked', reason: 'no program is run in Restricted Mode' };

/** Who signed each source, as far as keys that the user trusts can show. */
export class Signers implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  /** A registry that is read again has new sources, so an edited one never inherits a result. */
  private signings = new WeakMap<Source, Signing | undefined>();
  private isWatchingKeys = false;
  private readonly subscription: vscode.Disposable;

  constructor(private readonly registries: Registries) {
    this.subscription = vscode.Disposable.from(
      registries.onDidChange(() => this.checkNewSources()),
      vscode.workspace.onDidGrantWorkspaceTrust(this.checkAgain),
    );
  }

  /** Nothing while the signature is being checked. */
  of(source: Source): Signing | undefined {
    if (source.seal === undefined) return { state: 'unsigned' };
    return vscode.workspace.isTrusted ? this.signings.get(source) : RESTRICTED;
  }

  /** A phrase to show beside the source's name, such as "signed by …". Plain text. */
  describe(source: Source): string | undefined {
    const signing = this.of(source);
    return signing && labelOfSigning(signing);
  }

  /** For when the trusted keys have changed. */
  readonly checkAgain = (): void => {
    this.signings = new WeakMap();
    this.changed.fire();
    this.checkNewSources();
    // A signature that can now be checked may prove that its source was changed, and then nothing may match it.
    for (const registry of this.registries.all) void registry.reload();
  };

  dispose(): void {
    unwatchFile(trustedKeysPath(), this.checkAgain);
    vscode.Disposable.from(this.subscription, this.changed).dispose();
  }

  private checkNewSources(): void {
    if (!vscode.workspace.isTrusted) return;
    for (const { contents } of this.registries.all) {
      const sources = contents.sources.filter((source) => source.seal !== undefined && !this.signings.has(source));
      if (sources.length > 0) this.check(sources).catch(showError);
    }
  }

  private async check(sources: Source[]): Promise<void> {
    if (!this.isWatchingKeys) watchFile(trustedKeysPath(), POLLING, this.checkAgain);
    this.isWatchingKeys = true;
    // If the keys change meanwhile, these results go to a map that is no longer used.
    const { signings } = this;
    for (const source of sources) signings.set(source, undefined);
    const results = await checkSignings({ sources }, { mayRunPrograms: vscode.workspace.isTrusted });
    for (const source of sources) signings.set(source, results.get(source.name));
    this.changed.fire();
  }
}
