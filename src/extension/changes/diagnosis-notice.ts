import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { Debouncer } from '../../base/pacing';
import { diagnose } from '../../changes/diagnosis/diagnose';
import { otherCrsMessage } from '../../changes/diagnosis/other-crs';
import { failsMostly, failuresIn } from '../../changes/diagnosis/sample';
import { isSameCrs } from '../../crs/names';
import { type FeatureSource, findSource } from '../../registry/source';
import { type Rules, describeRules } from '../../signature/rules';
import type { Check } from '../checks/check';
import { DiskCheck } from '../checks/disk-check';
import { showError, warn } from '../messages';
import type { TargetSource } from '../register/pick-source';
import { registerFeatures } from '../register/register-features';
import type { Services } from '../services';
import { offerToLocate } from './locate';

const DELAY_MS = 500;
const REGISTER_AGAIN = 'Register Again';

/** What has been looked into for one check. */
interface Memory {
  /** The sources against which it was diagnosed, until it stops failing. */
  diagnosedWith?: unknown;
  said: Set<string>;
}

/** Says once why most of a file fails, or that it is in another coordinate system. */
export function registerDiagnosisNotice(services: Services): vscode.Disposable {
  const memories = new WeakMap<Check, Memory>();
  const look = new Debouncer(DELAY_MS, (check: Check) => {
    if (!memories.has(check)) memories.set(check, { said: new Set() });
    lookInto(services, check, memories.get(check)!).catch(showError);
  });
  services.checks.all.forEach(look.schedule);
  return vscode.Disposable.from(services.checks.onDidChange(look.schedule), look);
}

async function lookInto(services: Services, check: Check, memory: Memory): Promise<void> {
  const { analysis, registry } = check;
  if (!analysis || !registry || check.isNeutral) return;
  const sayOnce = async (message: string, ...buttons: string[]): Promise<string | undefined> => {
    if (memory.said.has(message) || services.checks.get(check.uri) !== check) return undefined;
    memory.said.add(message);
    return warn(`${check.name}: ${message}`, ...buttons);
  };

  if (analysis.sources.some(({ crs }) => !isSameCrs(crs, analysis.crs))) {
    const layer = check instanceof DiskCheck ? check.format.layer : undefined;
    const message = otherCrsMessage(vscode.workspace.asRelativePath(check.uri, false), analysis, layer);
    if (message) void sayOnce(message);
  }

  const isNew = memory.diagnosedWith !== registry.contents;
  memory.diagnosedWith = failsMostly(analysis) ? registry.contents : undefined;
  if (!isNew || !memory.diagnosedWith) return;
  const diagnosis = await diagnose(analysis, failuresIn(analysis), services.explanations.explainerOf(check));
  if (!diagnosis || memory.diagnosedWith !== registry.contents) return;
  const { source, message, remedy } = diagnosis;
  if (!remedy) {
    void sayOnce(message);
    return;
  }
  const rules = describeRules(remedy.rules).join('; ') || 'the default rules';
  if (await sayOnce(`${message} Register "${source.name}" again (${rules})?`, REGISTER_AGAIN)) {
    await registerAgain(services, { registry, source }, remedy.rules);
  }
}

/** From the originals that were verified, and not from the file, which could hold anything by now. */
async function registerAgain(services: Services, target: TargetSource<FeatureSource>, rules: Rules): Promise<void> {
  const { registry } = target;
  const source = findSource((await registry.ready()).contents, target.source.name);
  const isSame = (other: FeatureSource): boolean =>
    other.digest === target.source.digest && JSON.stringify(other.rules) === JSON.stringify(target.source.rules);
  if (source?.kind !== 'features' || !isSame(source)) {
    throw new InputError(`the source "${target.source.name}" has changed since`);
  }
  const originals = await services.explanations.originals.of(registry, source);
  if (originals.whyNotIntact) {
    return offerToLocate(services, { registry, source }, originals.whyNotIntact, () =>
      registerAgain(services, target, rules),
    );
  }
  const subject = { uri: registry.uri, where: {}, open: async () => originals.replay(), file: async () => source.file };
  await registerFeatures(
    subject,
    registry,
    { registry: registry.path, source: source.name, ifExists: 'replace' },
    rules,
  );
}
