import { dirname } from 'node:path';
import { streamOf } from '../base/chunks';
import { InputError } from '../base/errors';
import { Pacer } from '../base/pacing';
import { quoted } from '../base/plain-text';
import type { Conversion } from '../changes/converted/conversion';
import { Copy } from '../changes/converted/copy';
import type { Explainer } from '../changes/explain/explainer';
import { outlineOf } from '../changes/explain/outline';
import type { Original } from '../changes/originals/original';
import { pathWithin } from '../changes/originals/originals-store';
import { DEFAULT_CRS, isSameCrs } from '../crs/names';
import { featureFrom } from '../features/label';
import { NONE, ROOT, isString } from '../json/tape';
import { EntryIndex, NO_ENTRY } from '../registry/entry-index';
import { type FeatureSource, type SourceFile, knownFields, nounFor } from '../registry/source';
import type { Feature } from '../signature/feature';
import { readCell } from '../signature/field-types';
import { NO_GEOMETRY } from '../signature/geometry';
import { idFieldsOf } from '../signature/rules';
import { type Entry, Signer } from '../signature/signer';
import type { Analysis } from '../verdicts/analysis';
import { isChanged } from '../verdicts/status';
import { type Destination, type RegisterInputOptions, type Registration, registerInput } from './register';

/** Changes to one source, ready to be written. */
export interface Acceptance {
  source: FeatureSource;
  /** Each feature as the source would have it: its own fields only, under its own names and types. */
  texts: string[];
  supersedes: Entry[];
}

/**
 * What it would take for these changed features to be their sources' entries, in place of the old ones. Throws an
 * `InputError` with the reason if any of them cannot be. The analysis must not change until this is done.
 */
export async function planAcceptance(
  analysis: Analysis,
  indexes: number[],
  explainer: Explainer,
  signal?: AbortSignal,
): Promise<Acceptance[]> {
  const planners = new Map<FeatureSource, Planner>();
  const pacer = new Pacer(signal);
  for (const index of indexes) {
    if (pacer.isDue) await pacer.pause();
    const source = analysis.sourceOf(index);
    if (!source || !isChanged(analysis.status(index))) throw refusal(analysis, index, 'it has not changed');
    if (!planners.has(source)) planners.set(source, new Planner(analysis, source, explainer));
    await planners.get(source)!.add(index);
  }
  return [...planners.values()].map(({ acceptance }) => acceptance);
}

/** `file` is where the features are, so that once it is saved they have originals. */
export function accept(
  { source, texts, supersedes }: Acceptance,
  to: Pick<Destination, 'registry' | 'dropSignature'>,
  { file, ...options }: RegisterInputOptions & { file?: SourceFile },
): Promise<Registration> {
  const input = {
    chunks: streamOf(texts.map((text) => Buffer.from(`${text}\n`))),
    translated: { format: 'GeoJSON', crs: source.crs, untyped: false },
  };
  const destination = { ...to, source: source.name, ifExists: 'add' } as const;
  const isRecorded = [source.file, ...(source.moreFiles ?? [])].some((other) => other?.path === file?.path);
  const isReadable = file && pathWithin(dirname(to.registry), file.path) !== undefined;
  // A checksum would say that the whole file is the source.
  const recorded = isReadable && !isRecorded ? { ...file, sha256: undefined } : undefined;
  return registerInput(input, destination, { ...options, supersedes, strict: true, file: recorded });
}

/** Whether no feature that has been through this conversion could be written as its source has them. */
export function barsAccepting(conversion: Conversion | undefined): boolean {
  if (!conversion) return false;
  const { geometry, fields, notCompared, isRenumbered } = conversion;
  return geometry?.reprojects === true || isRenumbered || fields.phrases.length + notCompared.length > 0;
}

function refusal(analysis: Analysis, index: number, reason: string): InputError {
  return new InputError(`${quoted(analysis.label(index))} cannot be accepted: ${reason}`);
}

class Planner {
  readonly acceptance: Acceptance;
  /** Where the source stands among those that were checked. */
  private readonly order: number;
  private readonly signer: Signer;
  /** The entries that features of the file still match. */
  private readonly matched = new Set<number>();
  private readonly replaced = new Set<number>();

  constructor(
    private readonly analysis: Analysis,
    private readonly source: FeatureSource,
    private readonly explainer: Explainer,
  ) {
    this.acceptance = { source, texts: [], supersedes: [] };
    this.order = analysis.sources.indexOf(source);
    this.signer = Signer.for(source.rules);
    for (const index of analysis.indexesWithAny(['match', 'converted'])) {
      const verdict = analysis.verdict(index);
      if (verdict.source === this.order) this.matched.add(verdict.entry);
    }
  }

  async add(index: number): Promise<void> {
    const { analysis, source } = this;
    const feature = analysis.feature(index)!;
    const refuse = (reason: string): InputError => refusal(analysis, index, reason);
    const checker = analysis.checker.bySource[this.order];

    const entry = await this.entryOf(index, feature);
    if (entry === NO_ENTRY) {
      throw refuse(
        `several entries of ${quoted(source.name)} have its geometry, and only the original can tell which it was`,
      );
    }
    if (this.matched.has(entry)) {
      throw refuse(`another ${nounFor(source)} of this file still matches the entry that it would replace`);
    }

    const original = (await this.explainer.originalsOf(source)).get(entry);
    const hasMoved = !checker.hasGeometryOf(feature, entry);
    const obstacle =
      this.whyConverted(feature, original) ?? (hasMoved ? this.whyNotInSystem(feature, original) : undefined);
    if (obstacle) throw refuse(obstacle);

    // A copy may have matched with rounded coordinates, which must not take the place of the authority's.
    const text = this.textOf(feature, hasMoved ? feature : (original?.feature ?? feature));
    const signed = this.signer.entry(featureFrom(text)!);
    if (!signed) throw refuse('it has no geometry and no values left');
    const { properties } = checker.signer;
    if (signed.properties !== properties.hash(feature) || signed.id !== properties.id(feature)) {
      throw refuse(`its values cannot be written in the fields of ${quoted(source.name)}`);
    }
    this.replaced.add(entry);
    this.acceptance.texts.push(text);
    this.acceptance.supersedes.push(source.entries.get(entry));
  }

  /** The entry that the feature is a new version of, or `NO_ENTRY` if that cannot be told. */
  private async entryOf(index: number, feature: Feature): Promise<number> {
    const verdict = this.analysis.verdict(index);
    const entries = EntryIndex.of(this.source.entries);
    const byId = entries.onlyEntryWithId(this.idOf(feature));
    if (byId !== NO_ENTRY) return byId;
    if (verdict.entry !== NO_ENTRY) return verdict.entry;

    const isTaken = (entry: number): boolean => this.matched.has(entry) || this.replaced.has(entry);
    const sharing = [...new Set(entries.entriesSharing(verdict.slot))];
    const free = sharing.filter((entry) => !isTaken(entry));
    if (free.length <= 1) return free.at(0) ?? sharing[0];
    const originals = await this.explainer.originalsOf(this.source);
    if (!free.every((entry) => originals.has(entry))) return NO_ENTRY;
    // The explanation that the user saw comes first. Asking with `isTaken` would change later explanations.
    const closest = await this.explainer.closestEntry(feature, verdict);
    return isTaken(closest) ? NO_ENTRY : closest;
  }

  /** What a tool did to the whole file is no part of the change, and must not become the authority's with it. */
  private whyConverted(feature: Feature, original: Original | undefined): string | undefined {
    const conversion = this.explainer.conversionOf(this.source);
    if (!conversion) return undefined;
    const checker = this.analysis.checker.bySource[this.order];
    const judgement = original && conversion.judge(new Copy(feature, checker), original);
    const isCoarser = judgement?.hasGeometry && !checker.hasGeometryOf(feature, judgement.original.entry);
    const respelled = judgement?.respelled ?? [];
    if (!barsAccepting(conversion) && !isCoarser && respelled.length === 0) return undefined;
    const how = [...conversion.phrases, ...conversion.notCompared, ...respelled].join(', ');
    const copy = `the file is a converted copy of ${quoted(this.source.name)}${how && ` (${how})`}`;
    return `${copy}; make the change in a file that has the source's coordinates and fields`;
  }

  /** Why a feature's coordinates would mean another place in the source, if they would. */
  private whyNotInSystem(feature: Feature, original: Original | undefined): string | undefined {
    const { analysis, source } = this;
    if (this.signer.geometry.hash(feature) === NO_GEOMETRY) return undefined;
    // A file that names no system is in the source's if other features of it have the source's very numbers.
    const isUnlabelledCopy = analysis.crs === DEFAULT_CRS && this.matched.size > 0;
    if (!isSameCrs(analysis.crs, source.crs) && !isUnlabelledCopy) {
      return `the file is in ${analysis.crs}, and ${quoted(source.name)} is in ${source.crs}`;
    }
    if (!original?.outline.vertices || original.outline.fitsOnGlobe === outlineOf(feature).fitsOnGlobe) {
      return undefined;
    }
    return `its coordinates are not in the coordinate system of ${quoted(source.name)}`;
  }

  private textOf(feature: Feature, { tape, geometry }: Feature): string {
    const id = this.source.rules.idField === 'id' ? this.idOf(feature) : null;
    const members = [
      '"type":"Feature"',
      ...(id === null ? [] : [`"id":${JSON.stringify(id)}`]),
      `"properties":{${this.propertiesOf(feature).join()}}`,
      `"geometry":${geometry === NONE ? 'null' : tape.text(geometry)}`,
    ];
    return `{${members.join()}}`;
  }

  private idOf(feature: Feature): string | null {
    return this.analysis.checker.bySource[this.order].signer.properties.id(feature);
  }

  /** Fields of the user's own are left out: in the source they would be checked in every other feature too. */
  private propertiesOf(feature: Feature): string[] {
    const { source } = this;
    const { checker } = this.analysis;
    const { tape } = feature;
    const fields = this.explainer.fieldsOf(feature, this.order);
    const idFields = idFieldsOf(source.rules, knownFields(source));
    const members: string[] = [];
    for (const [name, { value }] of checker.bySource[this.order].signer.properties.written(feature)) {
      if (!fields.has(name) && !idFields.includes(name)) continue;
      let text = tape.text(value);
      if (checker.options.isUntyped && isString(tape.kind(value)) && Object.hasOwn(source.types, name)) {
        const asChecked = source.rules.coerce ? undefined : fields.get(name)?.hashed;
        text = asChecked ?? readCell(tape.string(value), source.types[name])?.text(ROOT) ?? text;
      }
      members.push(`${JSON.stringify(name)}:${text}`);
    }
    return members;
  }
}
