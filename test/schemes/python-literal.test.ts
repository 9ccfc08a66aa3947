import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { findProgram } from '../../scripts/programs';
import { hashSubject } from '../../src/schemes/hash';
import { pythonLiteralAt } from '../../src/schemes/literal/python';
import { toRecipe } from '../../src/schemes/recipe';
import { readSelection } from '../../src/schemes/selection';
import { jsonTexts } from './runtimes/documents';

const dumps = (source) => hashSubject(readSelection(source, 'python'), toRecipe({ scheme: 'python' }));

const SOURCES = [
  "{'b': None, 'a': (True, False,), 'c': (1), 'd': (), 'e': {}}",
  '[20.0, 1., .5, 00.5, 1_000, 0xFE, 0o17, 0b11, -0, -0.0, +1, 1e3, 1E-7, - 2, 123456789012345678901234567890]',
  String.raw`['\/', "\x41\101\0\u00e9\U0001F600\a\v\q", r'\n\'', u'é', 'a' "b", '', '''''', 'it\'s', '\ud800']`,
  '"""a\r\n\'b\' \\\nc"""',
  "  {  # a comment, with 'quotes'\n    1: 'a',\n 1.50: 'b', None: 'c', False: 'd',\n}  # the end",
];

describe('a Python literal', () => {
  it('is read as Python reads it', function () {
    if (!findProgram('python3')) this.skip();
    const script = `import ast, json, sys
sources, texts = json.load(sys.stdin.buffer)
sources += [repr(json.loads(text)) for text in texts]
print(json.dumps([[source, json.dumps(ast.literal_eval(source.strip()))] for source in sources]))`;
    const input = JSON.stringify([SOURCES, fc.sample(jsonTexts, { seed: 20, numRuns: 200 })]);
    const pairs = JSON.parse(execFileSync('python3', ['-W', 'ignore', '-c', script], { input }));
    assert.equal(pairs.length, SOURCES.length + 200);
    for (const [source, text] of pairs) assert.equal(dumps(source).text, text, source);
  });

  it('may be a member, end in a comma, or be JSON', () => {
    for (const source of ["'k': [1.0, None],", '[1.0, None],', '[1.0, null]']) {
      assert.equal(dumps(source).text, '[1.0, null]');
    }
  });

  it('is refused, with the place, if it holds code or what JSON cannot', () => {
    const cases = [
      ["{'a':\n  open('x')}", /open\('x'\) is not a literal/, { line: 2, column: 3 }],
      ["[f'{x}']", /not a literal/, { line: 1, column: 2 }],
      ['{**other}', /not a literal/],
      ['[x for x in y]', /not/],
      ['[{1, 2}]', /is a set/],
      ["[b'x']", /is bytes/],
      ['[1j]', /number that JSON cannot hold/],
      ['{(1, 2): 3}', /cannot be a key/],
      ["['\\N{DASH}']", /\\N/],
      ['[1 2]', /not/],
      ['[1, 2', /not/],
      ["{'a': }", /not/],
      ['[1], [2]', /not one/],
      ['[1]] + [[2]', /not one/],
      [`${'['.repeat(2000)}${']'.repeat(2000)}`, /./],
    ];
    for (const [source, reason, place] of cases) {
      const subject = readSelection(source, 'python');
      assert.equal(subject.kind, 'text', source);
      assert.match(subject.reason, reason, source);
      if (place) assert.deepEqual(subject.place, place);
    }
  });

  it('says when keys that are numbers would sort otherwise', () => {
    assert.deepEqual(dumps('{2: 0, 1: 0}').losses, []);
    assert.match(dumps('{2: 0, 10: 0}').losses[0], /sort_keys/);
  });

  it('is found at the cursor in a file', () => {
    const source = "def f():\n    order = {'id': -7, 'tags': ['a' 'b']}\n    return g(order)\n";
    function at(text) {
      const span = pythonLiteralAt(source, source.indexOf(text));
      return span && source.slice(span.start, span.end);
    }
    const whole = "{'id': -7, 'tags': ['a' 'b']}";
    assert.deepEqual(['{', "id'", '7', "tags'", "b'", '\n    return', 'return'].map(at), [
      whole,
      '-7',
      '-7',
      "['a' 'b']",
      "'a' 'b'",
      whole,
      undefined,
    ]);
  });
});
