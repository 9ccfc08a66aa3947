import type { CheckedFeature } from '../verdicts/file-check';
import { statusForPrograms } from '../verdicts/status';
import type { Verdict } from '../verdicts/verdict';
import type { Report } from './report';

export const jsonlReport: Report = {
  needs: { keepsSignatures: true },
  features(features, { name }) {
    const start = `{"file":${JSON.stringify(name)},"index":`;
    let text = '';
    for (const feature of features) text += start + restOfLine(feature);
    return text;
  },
};

/** Written by hand because `JSON.stringify` of an object for each feature would take longer than checking it. */
function restOfLine({ index, place, verdict, source, signature, notes, problem }: CheckedFeature): string {
  const hashes = signature
    ? `"geometry":"${signature.geometry}","properties":"${signature.properties}"`
    : '"geometry":null,"properties":null';
  const allNotes = problem ? [{ kind: 'invalid', cause: problem.reason, ...problem.place }] : notes;
  return (
    `${index},"line":${place.line ?? null},"column":${place.column ?? null},"id":${quoted(signature?.id)},` +
    `"status":"${statusForPrograms(verdict.status)}","source":${quoted(source?.name)},${hashes},` +
    `"notes":${allNotes.length > 0 ? JSON.stringify(allNotes) : '[]'}${moreMembers(verdict)}}\n`
  );
}

function moreMembers({ status, detail }: Verdict): string {
  if (status === 'blank') return ',"blank":true';
  const excused = detail?.excuse ? `,"excused":"${detail.excuse}"` : '';
  return detail?.allowed ? `,"allowed":${JSON.stringify(detail.allowed)}${excused}` : excused;
}

function quoted(text: string | null | undefined): string {
  return typeof text === 'string' ? JSON.stringify(text) : 'null';
}
