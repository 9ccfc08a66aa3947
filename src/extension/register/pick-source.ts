import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import type { Source } from '../../registry/source';
import { describeSize } from '../../trust/describe';
import { chosen } from '../commands';
import { FolderRegistry, type Registries } from '../registries';
import { withoutIcons } from '../text/inert';

export interface TargetSource<Kind extends Source = Source> {
  registry: FolderRegistry;
  source: Kind;
}

/** The source that the argument is a tree node of, else one that the user picks. */
export async function targetSource<Kind extends Source['kind'] = Source['kind']>(
  registries: Registries,
  argument: unknown,
  placeHolder: string,
  kind?: Kind,
): Promise<TargetSource<Source & { kind: Kind }>> {
  const isOfKind = (source: Source | undefined): source is Source & { kind: Kind } =>
    source !== undefined && source.kind === (kind ?? source.kind);
  const { registry, source } = (argument ?? {}) as Partial<TargetSource>;
  if (registry instanceof FolderRegistry && isOfKind(source)) return { registry, source };

  const all = await Promise.all(registries.all.map((each) => each.ready()));
  const items = all.flatMap((each) =>
    each.contents.sources.filter(isOfKind).map((candidate) => ({
      label: withoutIcons(candidate.name),
      description: withoutIcons(describeSize(candidate) + (all.length > 1 ? ` in ${each.name}` : '')),
      target: { registry: each, source: candidate },
    })),
  );
  if (items.length === 0) throw all.find(({ damage }) => damage)?.damage ?? new InputError('nothing is registered yet');
  return chosen(await vscode.window.showQuickPick(items, { placeHolder })).target;
}
