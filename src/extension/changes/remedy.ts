import { InputError } from '../../base/errors';
import { describeRemedy } from '../../documents/review/mass-failure';
import { type FeatureSource, findSource } from '../../registry/source';
import type { Rules } from '../../signature/rules';
import { uriIn } from '../checks/targets';
import { confirm } from '../messages';
import type { TargetSource } from '../register/pick-source';
import { registerFeatures } from '../register/register-features';
import type { Services } from '../services';
import { offerToLocate } from './locate';

/** Registers a source again under the rules that would forgive a file's mass failure. */
export async function applyRemedy(services: Services, argument: unknown): Promise<void> {
  const check = services.checks.get(uriIn(argument));
  await check?.settled();
  const failure = check && (await services.explanations.massFailures.of(check));
  const registry = check?.registry;
  if (!failure?.remedy || !registry) throw new InputError('no rule would make this file match');
  const { source, message, remedy } = failure;
  await confirm(
    `${describeRemedy(source, remedy)}?`,
    `${message} The new rules hold for every file.`,
    'Register Again',
  );
  await registerAgain(services, { registry, source }, remedy.rules);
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
