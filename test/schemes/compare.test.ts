import assert from 'node:assert/strict';
import fc from 'fast-check';
import { withLineBreaks } from '../../src/json/indent';
import { compareSchemes } from '../../src/library/values';
import { describeSchemeDifference } from '../../src/schemes/compare';
import { SCHEMES } from '../../src/schemes/schemes';
import { forAll } from '../support/property';
import { jsonTexts } from './runtimes/documents';

describe('why two hashes differ', () => {
  it('names the rule, and the place', () => {
    const cases = [
      ['{"a":20.0}', 'ruby', 'json-stringify', 'Ruby writes 20.0 where JavaScript writes 20 (at /a)'],
      ['[1e-7]', 'python', 'jackson', 'Python writes 1e-07 where Java writes 1.0E-7 (at /0)'],
      ['{"a":1}', 'postgres', 'go', 'PostgreSQL writes ": " after a key where Go writes ":" (at /a)'],
      ['{"a/b":1}', 'php', 'canonical', 'PHP writes \\/ where canonical writes / (at /a~1b)'],
      ['"x😀"', 'python', 'ruby', 'Python writes \\ud83d\\ude00 where Ruby writes 😀'],
      ['[{}]', 'php', 'go', 'PHP writes [] where Go writes {} (at /0)'],
      ['1', 'jq', 'go', 'jq writes "\\n" at the end where Go writes nothing'],
      [
        '[[1]]',
        { scheme: 'go', schemeOptions: { SetIndent: ' ' } },
        'go',
        'go {"SetIndent":" "} writes "\\n " after a bracket where go writes nothing',
      ],
      [
        '{"b":1,"a":1}',
        'ruby',
        'go',
        'Ruby writes the key "b" where Go writes the key "a": Ruby keeps keys in the order given, and Go sorts keys by code point',
      ],
      [
        '{"a":1}',
        'ohash',
        { encoding: 'base64url' },
        'ohash writes a:1} where canonical writes "a":1}, as ohash does not write this as JSON',
      ],
      ['1', 'go', { scheme: 'php', algorithm: 'md5' }, 'Go hashes with SHA-256 where PHP hashes with MD5 (broken)'],
    ];
    for (const [json, first, second, rule] of cases) {
      assert.deepEqual(compareSchemes(json, first, second).differences.map(describeSchemeDifference), [rule]);
    }
  });

  it('gives each kind once, in the order of the text, whatever the order of keys', () => {
    const { differences } = compareSchemes('{"b":["é","ë",1.0,2.0],"a":1}', 'python', 'postgres');
    assert.deepEqual(
      differences.map(({ at }) => at),
      ['', '/b/0'],
    );
    assert.match(differences[0].rule, /PostgreSQL sorts keys by length$/);
  });

  it('has a rule just when the hashes differ, and the place where the texts part', () => {
    const schemes = fc.constantFrom(
      ...SCHEMES.map(({ name }) => name).filter((name) => !['canonical', 'lat-lng'].includes(name)),
    );
    forAll(
      fc.property(jsonTexts, schemes, schemes, (json, first, second) => {
        const { hashes, texts, offset, differences } = compareSchemes(json, first, second);
        assert.equal(differences.length > 0, hashes[0] !== hashes[1]);
        assert.equal(texts[0].slice(0, offset), texts[1].slice(0, offset));
        if (offset !== undefined) assert.notEqual(texts[0].codePointAt(offset), texts[1].codePointAt(offset));
      }),
    );
  });

  it('breaks a text into lines for the diff, and changes nothing else', () => {
    assert.equal(withLineBreaks('{"a": ["{,", []], "b":1}\n'), '{\n\t"a": [\n\t\t"{,", \n\t\t[]\n\t], \n\t"b":1\n}\n');
  });
});
