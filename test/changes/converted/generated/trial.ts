import { register, track, verify } from '../../../../src';
import { project } from '../../../support/cli';
import { COLUMNS } from './columns';

/** What the library makes of a scenario's file before and after its edit, untracked and tracked. */
export async function trial({ sources, before, after }, { file, write } = project()) {
  const registry = file('.fingerprints.jsonl');
  for (const { name, id, data } of sources) {
    write(`${name}.geojson`, data);
    await register(file(`${name}.geojson`), { registry, source: name, rules: { idField: id } });
  }
  async function outcomeOf({ rows, data }, options) {
    write('copy.geojson', data);
    const verdicts = [];
    for await (const verdict of verify(file('copy.geojson'), { registry, ...options })) verdicts.push(verdict);
    const isGreen = rows.map((_, i) => ['match', 'converted'].includes(verdicts[i].status));
    const count = (isCounted) => rows.filter(isCounted).length;
    return {
      untouched: count(({ isEdited, isOwn }) => !isEdited && !isOwn),
      recognised: count(({ isEdited, isOwn }, i) => !isEdited && !isOwn && isGreen[i]),
      edited: count(({ isEdited }) => isEdited),
      passed: count(({ isEdited, isOwn }, i) => (isEdited || isOwn) && isGreen[i]),
      fails: verdicts.some(({ excused }, i) => !isGreen[i] && !excused),
    };
  }

  const clean = await outcomeOf(before, { converted: true });
  const untracked = await outcomeOf(after, { converted: true });
  write('copy.geojson', before.data);
  const isTracked = clean.recognised > 0 && (await track(file('copy.geojson'), { registry })).isWritten;
  return {
    clean,
    untracked,
    ...(isTracked && { trackedClean: await outcomeOf(before), tracked: await outcomeOf(after) }),
  };
}

/** Which of the limits in `docs/converted.md` an edit falls under, if any: no evidence in the file could show it. */
export function limitOf({ sources: [source], file, edit }) {
  const { kind, field, untouched, count } = edit;
  if (kind === 'key deleted' && untouched === 0) return 'a field deleted from every feature';
  if (/value|key/.test(kind) && source.renamed.includes(field)) {
    const left = edit.rows.filter((row) => row.source === source && !row.isEdited && row.values[field] !== null).length;
    if (COLUMNS[field].isTelling ? left === 0 : left < count) return 'a field renamed and rewritten';
  }
  const isLocal = (crs) => crs in file.region.local;
  if (!field && untouched === 0 && isLocal(source.crs) !== isLocal(file.to)) {
    return 'a whole layer moved between datums';
  }
  return undefined;
}
