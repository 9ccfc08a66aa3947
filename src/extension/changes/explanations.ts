import * as vscode from 'vscode';
import { Pacer } from '../../base/pacing';
import { Explainer, describeDifferences } from '../../changes/explain/explainer';
import { missingIn } from '../../changes/explain/missing';
import type { Originals } from '../../changes/originals/originals';
import { RESTORABLE } from '../../changes/restore/restore';
import { sha256 } from '../../json/digest';
import type { FeatureSource } from '../../registry/source';
import type { Check } from '../checks/check';
import type { Checks } from '../checks/checks';
import { showError } from '../messages';
import type { CommandLink } from '../text/inert';
import { COMPARE, LOCATE, RESTORES } from './actions';
import { OriginalFiles } from './original-files';

interface Remarks {
  /** Plain text, a line for each difference. */
  lines: string[];
  links: CommandLink[];
}

interface Answer {
  lines: string[];
  hasOriginal: boolean;
}

interface MissingList {
  version: number;
  entries: number[] | undefined;
}

const MOST_REMEMBERED = 20_000;
// Comparing a longer feature takes long enough to be felt, so it waits for a hover and does not follow each keystroke.
const LONGEST_UNASKED = 1024 * 1024;

/** What the hover and the tree say about changed and missing features, beyond their verdicts. */
export class Explanations implements vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  /** More can be said than before, as when a source's originals have been read. */
  readonly onDidChange = this.changed.event;
  readonly originals: OriginalFiles;
  /** By a feature's text and not its index, so that typing in one feature costs the others nothing. */
  private answers = new Map<string, Answer>();
  private readonly wanted = new Map<Check, Set<number>>();
  private missingLists = new WeakMap<FeatureSource, WeakMap<Check, MissingList>>();
  private readonly subscription: vscode.Disposable;

  constructor(context: vscode.ExtensionContext, checks: Checks) {
    this.originals = new OriginalFiles(context.workspaceState);
    this.subscription = vscode.Disposable.from(
      checks.onDidChange(() => (checks.all.length === 0 ? this.originals.forgetAll() : this.originals.prune())),
      this.originals.onDidChange(() => {
        this.answers = new Map();
        this.missingLists = new WeakMap();
        this.changed.fire();
      }),
    );
  }

  /** For a check that has an analysis, and for as long as that lasts. */
  explainerOf(check: Check): Explainer {
    return new Explainer(check.analysis!, (source) => this.originalsOf(check, source));
  }

  /** The same object until the source's file is read again, which `onDidChange` tells of. */
  originalsOf(check: Check, source: FeatureSource): Promise<Originals> {
    return this.originals.of(check.registry!, source);
  }

  /** What can be said at once about a changed feature. The tree asks for a thousand at a time. */
  of(check: Check, index: number): Remarks {
    const answer = this.answers.get(keyOf(check, index));
    if (answer) return { lines: answer.lines, links: linksFor(check, index, answer) };
    if ((check.analysis!.textOf(index)?.length ?? 0) > LONGEST_UNASKED) return { lines: [], links: [] };
    if (!this.wanted.has(check)) {
      this.wanted.set(check, new Set());
      setImmediate(() => this.answerWanted(check).catch(showError));
    }
    this.wanted.get(check)!.add(index);
    return { lines: [], links: [] };
  }

  /** Resolves when `of` has all that it will get for this feature. */
  async ready(check: Check, index: number): Promise<void> {
    const { analysis, version } = check;
    const source = analysis?.sourceOf(index);
    if (!analysis || !source) return;
    await this.originalsOf(check, source);
    if (check.version !== version) return;
    const { answers } = this;
    const key = keyOf(check, index);
    const feature = answers.has(key) ? undefined : analysis.feature(index);
    if (!feature) return;
    const { differences, whyUnavailable } = await this.explainerOf(check).explain(feature, analysis.verdict(index));
    if (answers.size >= MOST_REMEMBERED) answers.clear();
    const lines = whyUnavailable
      ? [`The original is unavailable: ${whyUnavailable}.`]
      : describeDifferences(differences);
    answers.set(key, { lines, hasOriginal: !whyUnavailable });
  }

  /** A source's missing entries in the order of its file, once that is known. Until then, those from before an edit. */
  missing(check: Check, source: FeatureSource): number[] | undefined {
    const { version } = check;
    const lists = this.missingLists.get(source) ?? new WeakMap<Check, MissingList>();
    this.missingLists.set(source, lists);
    const known = lists.get(check);
    if (known?.version === version) return known.entries;
    const list = { version, entries: known?.entries };
    lists.set(check, list);
    missingIn(check.analysis!, source, this.explainerOf(check), () => check.version !== version).then((entries) => {
      list.entries = entries ?? list.entries;
      this.changed.fire();
    }, showError);
    return list.entries;
  }

  missingLabel(check: Check, source: FeatureSource, entry: number): string {
    return this.originals.ifRead(check.registry!, source)?.labelOf(entry) ?? '…';
  }

  dispose(): void {
    vscode.Disposable.from(this.subscription, this.changed, this.originals).dispose();
  }

  private async answerWanted(check: Check): Promise<void> {
    const { version } = check;
    const pacer = new Pacer();
    try {
      for (const index of this.wanted.get(check)!) {
        if (pacer.isDue) await pacer.pause();
        const { analysis } = check;
        if (!analysis || check.version !== version) break;
        if (index < analysis.total && RESTORABLE[analysis.status(index)]) await this.ready(check, index);
      }
    } finally {
      this.wanted.delete(check);
    }
    this.changed.fire();
  }
}

function keyOf({ analysis }: Check, index: number): string {
  const { name, digest } = analysis!.sourceOf(index)!;
  const context = [name, digest, analysis!.crs, analysis!.checker.options.isUntyped];
  return JSON.stringify([...context, sha256(analysis!.textOf(index) ?? '')]);
}

function linksFor(check: Check, index: number, { hasOriginal }: Answer): CommandLink[] {
  const parts = RESTORABLE[check.analysis!.status(index)] ?? [];
  const actions = hasOriginal ? [COMPARE, ...parts.map((part) => RESTORES[part])] : [LOCATE];
  return actions.map((action) => ({ ...action, argument: { uri: check.uri.toString(), index } }));
}
