import assert from 'node:assert/strict';
import { inCase } from '../support/cases';
import { jsonLines, project } from '../support/cli';
import { collection, place } from '../support/geojson';

const given = (name, title, steps) => inCase(`verdicts/${name}`, title, steps);

describe('what could pass for a match', () => {
  given('older-source-hides-edit', 'is changed, though an older source lacks the edited field', ({ says }) => {
    says('register 2023.geojson --source y2023', 0);
    says('register 2024.geojson --source y2024', 0);
    says('verify copy.geojson', 1, /properties-changed: A \(y2024\)\n {2}owner: "City" → "Me"/);
    says('verify 2024.geojson --strict', 0);
  });

  given('capital-properties', 'is read from "Properties"', ({ register, says }) => {
    register('a.geojson');
    says('verify b.geojson', 1, /owner: "A" → "B"/);
  });

  given('values-beside-coordinates', 'is warned of where values are in no signature', ({ register, says }) => {
    const warning = /"name" and "depth" are outside "properties", and so in no signature/;
    register('a.json', warning);
    says('verify b.json', 0, warning);
    says('diff a.json b.json', 0, warning);
  });

  given('ticket-of-type-feature', 'is a record if it only says "type": "Feature"', ({ says }) => {
    says('diff a.jsonl b.jsonl --id-field id', 1, /title: "y" → "z"/);
  });

  given('feature-within-record', 'is checked whole where a record holds a feature', ({ register, says }) => {
    register('owners.json');
    says('verify owners.json', 0);
    says('verify owners2.json', 1, /1 of 2 authoritative/);
  });

  given('misspelt-type', 'is invalid with a misspelt type, and gives the source no fields', ({ register, says }) => {
    register('first.jsonl', /left out as invalid: 1 of 2/);
    says('sources', 0, /Fields: +ref, status\n/);
    says('verify sorted.geojson', 1, /invalid: X; a feature must have "type": "Feature"/);
  });

  given('blank-feature', 'is counted apart if it holds nothing', ({ register, says, run }) => {
    register('a.geojson');
    says('verify a.geojson', 0, /1 of 1 authoritative, 1 blank/);
    const lines = jsonLines(run('verify a.geojson --format jsonl').stdout);
    assert.deepEqual(
      lines.filter(({ blank }) => blank).map(({ status }) => status),
      ['unknown'],
    );
  });

  given('diff-misses-new-value', 'is listed by diff if it has a value in a new field', ({ says }) => {
    says(
      'diff a.geojson b.geojson',
      0,
      /Cedar\n {2}closed: no value → "yes"\nb.geojson: field added: "closed"\n6 unchanged/,
    );
    says('diff a.geojson b.geojson --strict', 1);
  });

  given('category-looks-like-move', 'is explained as an edit where only a category changed', ({ register, says }) => {
    register('a.csv');
    assert.doesNotMatch(says('verify b.csv', 1, /kind: "elm" → "oak"/), /moved/);
  });
});

describe('adding to a source, and replacing it', () => {
  given('add-keeps-old-version', 'replaces the entry with the same id', ({ register, says }) => {
    register('v1.geojson --id-field ref');
    register('v2.geojson --add', /replaced the earlier version of 1 feature/);
    says('verify v1.geojson v3.geojson', 1, /v1.geojson:1:1: properties-changed/, /v3.geojson:1:1: both-changed/);
  });

  given('add-spoils-names', 'refuses names that an export would confuse', ({ register, says }) => {
    register('a.geojson');
    says('register b.geojson --source s --add', 2, /"NAME" for the source's "name"/);
    says('verify copy.geojson', 0);
  });

  given('add-spoils-types', 'leaves a table matching when a field gains a second type', ({ register, says }) => {
    register('a.geojson');
    register('b.geojson --add');
    says('verify a.csv', 0);
  });

  given('replace-shrinks-source', 'says what was lost, and with --strict loses nothing', ({ register, says, read }) => {
    register('a.jsonl --precision exact');
    const before = read('.fingerprints.jsonl');
    says('register b.jsonl --source s --replace --strict', 2, /invalid/);
    assert.equal(read('.fingerprints.jsonl'), before);
    register('b.jsonl --replace', /invalid: 2 of 3/, /2 entries went/, /precision: exact → 7/);
  });

  given('omit-names-nothing', 'warns of a name that matches nothing', ({ register, says }) => {
    says('hash a.geojson --omit properties.name', 0, /there is no "properties.name" to omit/);
    register('a.geojson --omit nmae', /no feature has the field "nmae"/);
    says(['register', 'a.geojson', '--source', 't', '--pick', ''], 0, /only geometry is checked/);
  });
});

describe('ids', () => {
  given('id-member-and-column', 'are one, as a member and as a column', ({ register, says, ogr2ogr }) => {
    ogr2ogr('a.gpkg a.geojson');
    register('a.gpkg');
    says('verify a.geojson', 0);
    register('a.geojson --replace --id-field id');
    says('verify c.geojson', 1, /both-changed: Pump/);
  });

  given('id-not-unique', 'are warned of where they repeat', ({ register, says }) => {
    const warning = /"k" is not unique.*the id "1"/;
    says('diff a.csv b.csv --id-field k', 1, warning);
    register('a.csv --id-field k', warning);
  });

  given('id-of-two-fields', 'may span fields, which takes version 2 of the registry', ({ register, says, read }) => {
    for (const flags of ['--id-field state,county', '--id-field state --id-field county']) {
      says(`diff a.csv b.csv ${flags}`, 1, /2 unchanged, 1 changed, 0 added, 0 removed/);
    }
    const version = () => jsonLines(read('.fingerprints.jsonl'))[0].version;
    register('a.csv --id-field state,county');
    assert.equal(version(), 2);
    says('verify b.csv', 1, /properties-changed.*\n {2}pop: "2" → "20"/);
    register('a.csv --replace --id-field pop');
    assert.equal(version(), 1);
  });

  given('id-renumbered', 'pair nothing once they are renumbered', ({ says }) => {
    const line = /OBJECTID was renumbered, and does not identify these features/;
    says(
      'diff a.geojson b.geojson --id-field OBJECTID',
      1,
      line,
      /removed: Alder\n0 unchanged, 5 converted, 0 changed/,
    );
  });
});

describe('a source', () => {
  it('omits a value inside a field by its pointer, and checks the rest of that field', () => {
    const site = (checked, street) => collection(place('a', 1, 2, { address: { checked, street } }));
    const { run, read } = project({ 'a.json': site(1, 'Main'), 'b.json': site(2, 'Main'), 'c.json': site(1, 'High') });
    assert.equal(run('register a.json --source s --omit /address/checked').stderr, '');
    assert.deepEqual([run('verify b.json --strict').status, run('verify c.json').status], [0, 1]);
    assert.equal(jsonLines(read('.fingerprints.jsonl'))[0].version, 2);
  });

  it('explains a change from any of the files that it was registered from', () => {
    const [a, b] = [place('a', 1, 2, { n: 1 }), place('b', 3, 4, { n: 2 })];
    const { run } = project({
      'a.json': collection(a),
      'b.json': collection(b),
      'c.json': collection(place('b', 3, 4, { n: 5 })),
    });
    for (const commands of [['a.json b.json --replace'], ['a.json --replace', 'b.json --add']]) {
      for (const args of commands) run(`register ${args} --source s`);
      assert.match(run('verify c.json').stdout, /n: 2 → 5/);
    }
  });

  it("is looked for beside the file where the working folder has none, and the file's own is named where it has", () => {
    const { run } = project({ 'sub/a.json': collection(place('a', 1, 2)), 'b.json': collection(place('b', 3, 4)) });
    run('register sub/a.json --source s --registry sub/.fingerprints.jsonl');
    assert.equal(run('verify sub/a.json').status, 0);
    run('register b.json --source t');
    const { status, stderr } = run('verify sub/a.json');
    assert.equal(status, 1);
    assert.match(stderr, /a nearer registry.*--registry sub.\.fingerprints\.jsonl/);
  });
});
