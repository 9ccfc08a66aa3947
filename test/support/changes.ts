import { Explainer, describeDifferences } from '../../src/changes/explain/explainer';
import { Originals } from '../../src/changes/originals/originals';
import { featureFrom } from '../../src/features/label';
import { Checker } from '../../src/verdicts/checker';
import { isChanged } from '../../src/verdicts/status';
import { inputOf, sourceOf } from './sources';

/** A source made of some features, and its originals as read from `file`, which is by default the same. */
export async function registered(features, rules = {}, file = features) {
  const source = await sourceOf(features, rules);
  return { source, originals: await Originals.read(source, 'official.geojson', async () => inputOf(file)) };
}

/** One feature checked against a source of others, and explained. It may be given as text. */
export async function explained(official, copy, { rules = {}, crs = undefined, fileCrs = crs } = {}) {
  const { source, originals } = await registered(official, rules);
  source.crs = crs ?? source.crs;
  const checker = new Checker([source]);
  const checked = featureFrom(typeof copy === 'string' ? copy : JSON.stringify(copy));
  const verdict = checker.check(checked);
  if (!isChanged(verdict.status)) return { checker, status: verdict.status, differences: [], lines: [] };
  const explainer = new Explainer({ checker, crs: fileCrs ?? source.crs }, async () => originals);
  const explanation = await explainer.explain(checked, verdict);
  return {
    ...explanation,
    explainer,
    checker,
    status: verdict.status,
    lines: describeDifferences(explanation.differences),
  };
}
