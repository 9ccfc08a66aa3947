import { isAbsolute, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../package.json';
import type { Place } from '../base/errors';
import type { Missing } from '../changes/explain/missing';
import type { CheckedFeature } from '../verdicts/file-check';
import { STATUSES, STATUS_LABELS, STATUS_MEANINGS, type Status } from '../verdicts/status';
import { type Report, type ReportedFile, findingOf, isNoteworthy } from './report';

type Rule = Status | 'missing';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
// Programs may know a rule by its index.
const RULES: Rule[] = [
  ...STATUSES.filter((status) => status !== 'converted' && status !== 'blank'),
  'missing',
  'converted',
];
const LABELS = { ...STATUS_LABELS, missing: 'Missing' };
const MEANINGS = { ...STATUS_MEANINGS, missing: 'The source has a feature that the file lacks.' };

/** SARIF 2.1.0: one run, with a result for each feature that fails the check. */
export class SarifReport implements Report {
  readonly needs;
  private results = 0;

  constructor(private readonly isStrict: boolean) {
    this.needs = { keepsTextOf: STATUSES.filter((status) => isStrict || status !== 'match') };
  }

  async features(features: CheckedFeature[], { name, check, explainer }: ReportedFile): Promise<string> {
    let text = '';
    for (const feature of features) {
      if (!isNoteworthy(feature, this.isStrict)) continue;
      const { label, details } = await findingOf(feature, explainer);
      const { verdict, source, problem, place } = feature;
      const subject = `${label}${source ? ` (${source.name})` : ''}`;
      // The lines of unpacked text are not those of the archive that the result points to.
      const where = check.input.isUnpacked ? {} : (problem?.place ?? place);
      text += this.result(verdict.status, [subject, ...details].join('; '), { ...where, file: name });
    }
    return text;
  }

  missing({ originals, entries }: Missing, { name }: ReportedFile): string {
    const subjects = entries.map((entry) => `${originals.labelOf(entry)} (${originals.source.name})`);
    return subjects.map((subject) => this.result('missing', subject, { file: name })).join('');
  }

  end(failures: string[]): string {
    const toolExecutionNotifications = failures.map((failure) => ({ level: 'error', message: messageOf(failure) }));
    const invocations = [{ executionSuccessful: failures.length === 0, toolExecutionNotifications }];
    return `${this.results === 0 ? opening() : ''}\n],"invocations":${JSON.stringify(invocations)}}]}\n`;
  }

  private result(rule: Rule, text: string, { file, line, column }: Place & { file: string }): string {
    const region = line === undefined ? undefined : { startLine: line, startColumn: column };
    const result = {
      ruleId: rule,
      ruleIndex: RULES.indexOf(rule),
      level: levelOf(rule),
      message: messageOf(`${LABELS[rule]}: ${text}`),
      locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } }],
    };
    return `${this.results++ === 0 ? opening() : ','}\n${JSON.stringify(result)}`;
  }
}

function opening(): string {
  const rules = RULES.map((id) => ({
    id,
    shortDescription: { text: LABELS[id] },
    fullDescription: { text: MEANINGS[id] },
    defaultConfiguration: { level: levelOf(id) },
  }));
  const tool = JSON.stringify({ driver: { name: 'Data Fingerprint', version, rules } });
  return `{"$schema":"${SCHEMA}","version":"2.1.0","runs":[{"tool":${tool},"columnKind":"utf16CodeUnits","results":[`;
}

function levelOf(rule: Rule): string {
  return rule === 'invalid' ? 'error' : ['unknown', 'match', 'converted'].includes(rule) ? 'note' : 'warning';
}

/** SARIF reads `[text](target)` as a link and `{0}` as a placeholder (sections 3.11.6 and 3.11.5). */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[[\]\\]/g, '\\$&').replace(/[{}]/g, '$&$&') };
}

function uriOf(file: string): string {
  return isAbsolute(file) ? pathToFileURL(file).href : file.split(sep).map(encodeURIComponent).join('/');
}
