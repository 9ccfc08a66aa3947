import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { plural, quoted } from '../../base/plain-text';
import { type Acceptance, accept, planAcceptance } from '../../project/accept';
import type { SourceFile } from '../../registry/source';
import { confirm, warn } from '../messages';
import { withProgress } from '../progress';
import { withConsent } from '../register/pick-destination';
import { wholeFile } from '../register/register-features';
import type { FolderRegistry } from '../registries';
import type { Services } from '../services';
import { withoutIcons } from '../text/inert';
import { assertCurrent, selectionsIn } from './selection';

const MESSAGE_MS = 5000;

interface Plan {
  registry: FolderRegistry;
  acceptance: Acceptance;
  file: SourceFile | undefined;
  dropSignature?: boolean;
}

/** Every refusal and every question comes before the first write. */
export async function acceptChange(services: Services, args: unknown[]): Promise<void> {
  const plans: Plan[] = [];
  for (const selection of await selectionsIn(services, args)) {
    const { check, changed } = selection;
    const { registry, analysis } = check;
    if (changed.length === 0) continue;
    if (!registry) throw new InputError('a comparison has no source to accept a change into');
    const acceptances = await withProgress('Reading the changes', ({ signal }) =>
      planAcceptance(analysis!, changed, check.explainer, signal).finally(() => assertCurrent(selection)),
    );
    const file = await wholeFile(check).file(registry.path);
    plans.push(...acceptances.map((acceptance) => ({ registry, acceptance, file })));
  }
  if (plans.length === 0) throw new InputError('there is no change here to accept');

  const count = plans.reduce((sum, { acceptance }) => sum + acceptance.texts.length, 0);
  const names = [...new Set(plans.map(({ acceptance }) => quoted(acceptance.source.name)))].join(', ');
  const what = `${plural(count, 'change')} into ${names}`;
  if (count > 1) await confirm(`Accept ${what}?`, 'The old versions will no longer match.', 'Accept');
  for (const plan of plans) {
    const destination = { registry: plan.registry.path, source: plan.acceptance.source.name };
    plan.dropSignature = (await withConsent(plan.registry, destination)).dropSignature;
  }

  for (const { registry, acceptance, file, dropSignature } of plans) {
    await withProgress(`Accepting ${what}`, (work) =>
      accept(
        acceptance,
        { registry: registry.path, dropSignature },
        { ...work, file, warn: (text) => void warn(text) },
      ),
    );
    await registry.reload();
  }
  vscode.window.setStatusBarMessage(`$(check) ${withoutIcons(`Accepted ${what}`)}`, MESSAGE_MS);
}
