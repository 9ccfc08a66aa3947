import assert from 'node:assert/strict';
import fc from 'fast-check';
import { atOnce } from '../../../src/base/pacing';
import { compareDataSets } from '../../../src/project/compare';
import { Explainer } from '../../../src/changes/explain/explainer';
import { analyzeJson } from '../../../src/documents/json-analysis';
import { describeRemedy, massFailureOf } from '../../../src/documents/review/mass-failure';
import { NameIndex } from '../../../src/documents/review/names';
import { Marks, surveyOf } from '../../../src/documents/review/survey';
import { registered } from '../../support/changes';
import { collectionText, place } from '../../support/geojson';
import { forAll } from '../../support/property';
import { inputOf } from '../../support/sources';

const towns = (length, more = () => ({})) =>
  Array.from({ length }, (_, i) => place(`Town ${i}`, i / 10, 0, { people: 1, ...more(i) }));

async function reviewed(old, now, comparedWith = 'baseline') {
  const { originals, source } = await registered(old);
  const analysis = atOnce(analyzeJson(collectionText(now), [source], 'geojson'));
  const explainer = new Explainer(analysis, async () => originals);
  const survey = await surveyOf(analysis, comparedWith, explainer, new AbortController().signal);
  return { analysis, explainer, originals, survey, marks: new Marks(analysis, comparedWith, survey) };
}

describe('the marks of a comparison', () => {
  it('are the outcomes that the command line gives', () => {
    const digit = fc.integer({ min: 0, max: 3 });
    const features = fc.array(
      fc.tuple(digit, digit).map(([name, x]) => place(`Town ${name}`, x, 0)),
      { minLength: 1 },
    );
    const dataSet = (list) => ({ name: 'file', open: async () => inputOf(list), options: { warn() {} } });
    const property = fc.asyncProperty(features, features, async (old, now) => {
      const outcomes = [];
      for await (const rows of (await compareDataSets(dataSet(old), dataSet(now), {})).rows()) {
        outcomes.push(...rows.map(({ outcome }) => outcome));
      }
      const { marks, survey } = await reviewed(old, now);
      assert.deepEqual([...now.map((_, index) => marks.of(index)), ...survey.absent.map(() => 'removed')], outcomes);
    });
    return forAll(property, 60);
  });

  it('put what was removed beside the feature that followed it, or beside the last', async () => {
    const all = towns(7);
    const { survey, originals } = await reviewed(all, [all[0], all[3], all[4], all[5]]);
    assert.deepEqual(
      Array.from(survey.removedNear, ([index, near]) => [index, near.map(({ entry }) => originals.labelOf(entry))]),
      [
        [1, ['Town 1', 'Town 2']],
        [3, ['Town 6']],
      ],
    );
  });
});

describe('a mass failure', () => {
  const failureOf = async (old, now) => {
    const { analysis, explainer } = await reviewed(old, now, 'sources');
    return massFailureOf(analysis, explainer);
  };

  it('has a remedy that says what will go unchecked', async () => {
    const { source, remedy } = await failureOf(
      towns(9),
      towns(9, () => ({ people: 2 })),
    );
    assert.equal(
      describeRemedy(source, remedy),
      'Register "official" again without "people", which will then go unchecked',
    );
  });

  it('needs no reason in common if the changes are too many to list', async () => {
    const varied = (length) => towns(length, (i) => (i < length / 2 ? { people: 2 } : { name: 'Other' }));
    assert.equal(await failureOf(towns(9), varied(9)), undefined);
    assert.equal((await failureOf(towns(200), varied(200))).message, 'Most differ from "official".');
  });

  it("is not a mashup that is mostly the user's own", async () => {
    const own = Array.from({ length: 200 }, (_, i) => place(`Mine ${i}`, i / 10, 5, { people: 3 }));
    assert.equal(await failureOf(towns(9), [...towns(9), ...own]), undefined);
  });
});

describe('searching by name', () => {
  it('ignores case, accents and the order of words, puts the closest first, and finds what is missing', async () => {
    const all = ['Porto São Paulo', 'São Paulo Norte', 'São Paulo', 'Rio'].map((name, x) => place(name, x, 0));
    const { analysis, survey, originals } = await reviewed(all, all.toSpliced(1, 1), 'sources');
    const found = (query) => atOnce(new NameIndex(analysis).search(query, survey.absent, () => originals));
    assert.deepEqual(
      found('sao paulo').map(({ label }) => label),
      ['São Paulo', 'São Paulo Norte', 'Porto São Paulo'],
    );
    assert.deepEqual(found('PAULO porto'), [{ member: 0, label: 'Porto São Paulo' }]);
  });
});
