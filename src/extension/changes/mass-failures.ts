import { remarksIn } from '../../changes/converted/summary';
import { type MassFailure, massFailureOf } from '../../documents/review/mass-failure';
import { sha256 } from '../../json/digest';
import type { FeatureSource } from '../../registry/source';
import type { Analysis } from '../../verdicts/analysis';
import { failsMostly } from '../../verdicts/status';
import type { Check } from '../checks/check';
import { showError } from '../messages';

const PROBES = 9;

interface Search {
  sources: FeatureSource[];
  probes: string[];
  result: Promise<MassFailure | undefined>;
  known: MassFailure | undefined;
}

/** Why most of a file fails. Finding out can mean signing its source again, so typing does not start that anew. */
export class MassFailures {
  private findings = new WeakMap<Check, Search>();

  constructor(private readonly onFound: () => void) {}

  /** For callers that cannot wait. */
  ifKnown(check: Check): MassFailure | undefined {
    return this.findingFor(check)?.known;
  }

  async of(check: Check): Promise<MassFailure | undefined> {
    return this.findingFor(check)?.result;
  }

  /** The originals are no longer those that the findings went by. */
  expire(): void {
    this.findings = new WeakMap();
  }

  private findingFor(check: Check): Search | undefined {
    const { analysis } = check;
    if (!analysis || !failsMostly(analysis)) return undefined;
    const { sources } = analysis;
    const probes = probesOf(analysis, remarksIn(check.conversionSummary, 'editor').length);
    const before = this.findings.get(check);
    const hasSameSources =
      before?.sources.length === sources.length && before.sources.every((s, i) => s === sources[i]);
    if (hasSameSources && probes.filter((probe, i) => probe === before.probes[i]).length > PROBES / 2) return before;

    const result = massFailureOf(analysis, check.explainer, check.conversionSummary).catch(
      (error: unknown) => void showError(error),
    );
    const finding: Search = { sources, probes, result, known: hasSameSources ? before.known : undefined };
    this.findings.set(check, finding);
    void result.then((failure) => {
      finding.known = failure;
      this.onFound();
    });
    return finding;
  }
}

/** A few features from all along the file. While most of them stay as they are, so does the reason. */
function probesOf(analysis: Analysis, remarks: number): string[] {
  return Array.from({ length: PROBES }, (_, i) => {
    const index = Math.floor((i * analysis.total) / PROBES);
    return `${analysis.crs} ${remarks} ${analysis.status(index)} ${sha256(analysis.textOf(index) ?? '')}`;
  });
}
