import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { REGISTRY, collection, sha256, user } from '../registry/support';

describe('signed sources', () => {
  const city = user({ 'official.json': collection(1, 2), 'newer.json': collection(1, 2, 3) });
  const IMPORT = 'import salem.jsonl --signer city.pub';
  const keys = {};

  before(() => {
    for (const name of ['city', 'impostor']) keys[name] = city.makeKey(name, { comment: 'gis@salem.example' });
    city.must('register official.json --source salem --id-field ref');
    city.must('publish salem --key city --out salem.jsonl');
    city.must('register newer.json --source salem --replace');
    city.must('publish salem --key city --out newer.jsonl');
    city.must('publish salem --key impostor --out fake.jsonl');
  });

  /** Someone else, with the city's public files. */
  function analyst(...commands) {
    const shared = fs.readdirSync(city.folder).filter((name) => /\w\.\w/.test(name) && name !== REGISTRY);
    const ann = user(Object.fromEntries(shared.map((name) => [name, city.read(name)])));
    for (const command of commands) ann.must(command);
    const trustFile = join(ann.home, process.platform === 'win32' ? '' : '.config', 'data-fingerprint/allowed_signers');
    return {
      ...ann,
      trustFile,
      signer: (options?) => /Signer: +(.*)/.exec(ann.must('sources', options).stdout)[1],
      /** Asserts that a command fails for this cause, and changes neither the registry nor whom she trusts. */
      refuses(command, cause) {
        const state = () => [ann.file(REGISTRY), trustFile].map((f) => fs.existsSync(f) && fs.readFileSync(f, 'utf8'));
        const before = state();
        const { status, stdout, stderr } = ann.run(command);
        assert.match(stderr, cause);
        assert.deepEqual([status, stdout, state()], [2, '', before]);
      },
      signByHand(name, text, namespace = 'data-fingerprint') {
        ann.write(name, text);
        ann.exec('ssh-keygen', ['-Y', 'sign', '-n', namespace, '-f', city.file('city'), name]);
      },
    };
  }
  const byCity = () => `signed by gis@salem.example (${keys.city})`;

  describe('fingerprint import', () => {
    it('takes in a source, and trusts its key from then on', () => {
      const { must, signer, trustFile } = analyst();
      const imported = `Imported "salem", which has 2 entries, into ${REGISTRY}: ${byCity()}\n`;
      assert.equal(must(IMPORT).stdout, `${imported}Added the key to ${trustFile}\n`);
      assert.equal(must(IMPORT).stdout, imported);
      assert.equal(signer(), byCity());
      must('verify official.json --signer city.pub');
      must('import newer.jsonl');
      must('verify newer.json --signer city.pub');
    });

    it('refuses another key, even one with the same name', () => {
      const { refuses } = analyst();
      refuses('import fake.jsonl --signer city.pub', /^fake.jsonl: its key is not an allowed signer; .*SHA256:\S+\n$/);
      refuses('import salem.jsonl', /give the publisher's key with --signer/);
    });

    it('refuses any altered byte', () => {
      const { refuses, read, write } = analyst();
      const text = read('salem.jsonl');
      for (const altered of [text.replace('"ignoreZ":false', '"ignoreZ":true'), `${text}\n`, text.slice(0, -1), '']) {
        write('salem.jsonl', altered);
        refuses(IMPORT, /^salem.jsonl: it does not match its signature, so one of them was altered\n$/);
      }
      write('salem.jsonl', text.replaceAll('\n', '\r\n'));
      refuses(IMPORT, /perhaps only in its line ends/);
    });

    it('refuses a signature that is absent, damaged or made for another use, unless told to do without', () => {
      const { refuses, read, write, signByHand, must, signer } = analyst();
      signByHand('git.jsonl', read('salem.jsonl'), 'git');
      refuses('import git.jsonl --signer city.pub', /does not match its signature/);
      write('bare.jsonl', read('salem.jsonl'));
      refuses('import bare.jsonl', /no signature beside it.*--unsigned/);
      refuses('import bare.jsonl --signer city.pub', /no signature beside it/);
      write('bare.jsonl.sig', '<html>Not found</html>');
      refuses('import bare.jsonl --signer city.pub', /^bare.jsonl.sig: this is not an SSH signature/);
      refuses(`${IMPORT} --unsigned`, /cannot be used with/);
      must('import bare.jsonl --unsigned');
      assert.equal(signer(), 'none');
    });

    it('refuses what is not one source as published', () => {
      const { refuses, read, signByHand, must } = analyst();
      signByHand('spaced.jsonl', read('salem.jsonl').replace('"kind":', '"kind": '));
      refuses('import spaced.jsonl --signer city.pub', /could not be kept/);
      refuses('import official.json --unsigned', /^official.json:1:1: this is not a Data Fingerprint registry/);
      for (const name of ['a', 'b']) must(`register official.json --source ${name} --registry two.jsonl`);
      refuses('import two.jsonl --unsigned', /this holds 2 sources/);
    });

    it("keeps a signature over a later release's members, through rewrites", () => {
      const { read, signByHand, must, signer } = analyst();
      signByHand('later.jsonl', read('salem.jsonl').replace('"kind":', '"licence":{"id":"CC0"},"kind":'));
      must('import later.jsonl --signer city.pub');
      must('register newer.json --source zzz');
      assert.equal(signer(), byCity());
    });

    it('reads a key as people save it, and says when a file is no public key', () => {
      const { read, write, must, refuses, signer } = analyst();
      const key = read('city.pub').split(' ', 2).join(' ');
      write('windows.pub', Buffer.from(`\ufeff${key} Ann Lee, GIS *\r\n`, 'utf16le'));
      must('import salem.jsonl --signer windows.pub');
      assert.equal(signer(), `signed by Ann_Lee_GIS_ (${keys.city})`);
      refuses(['import', 'salem.jsonl', '--signer', city.file('city')], /this is a private key/);
      refuses('import salem.jsonl --signer official.json', /neither an OpenSSH public key nor/);
    });

    it('follows an allowed-signers file, and trusts only the line that vouched', () => {
      const { read, write, must, refuses, signer, trustFile } = analyst();
      const unfit = ['namespaces="git"', 'valid-before="20000101"'].map((limit) => `no ${limit} ${read('city.pub')}`);
      write('allowed', `# city ${read('city.pub')}other ${read('impostor.pub')}${unfit.join('')}`);
      refuses('import salem.jsonl --signer allowed', /not an allowed signer/);
      write('allowed', `${read('allowed')}salem,city ${read('city.pub')}`);
      must('import salem.jsonl --signer allowed');
      assert.equal(signer(), `signed by salem (${keys.city})`);
      assert.equal(fs.readFileSync(trustFile, 'utf8'), `salem,city ${read('city.pub')}`);
    });

    it('accepts a certificate from an allowed authority', () => {
      const { makeKey, exec, must, read, write, signer } = analyst('import salem.jsonl --unsigned');
      const [, key] = ['ca', 'clerk'].map((name) => makeKey(name));
      exec('ssh-keygen', ['-s', 'ca', '-I', 'clerk', '-n', 'clerk@salem.example', 'clerk.pub']);
      must('publish salem --key clerk-cert.pub --out certified.jsonl');
      write('allowed', `*@salem.example cert-authority ${read('ca.pub')}`);
      must('import certified.jsonl --signer allowed --replace');
      assert.equal(signer(), `signed by clerk@salem.example (${key})`);
    });

    it('needs consent to replace an unsigned source, and another to change the signer', () => {
      const { refuses, must, signer } = analyst('register newer.json --source salem');
      refuses(IMPORT, /already a source named "salem"; use --replace/);
      must(`${IMPORT} --replace`);
      refuses('import fake.jsonl --signer impostor.pub --replace', /SHA256:.*SHA256:.*--change-signer/);
      refuses('import newer.jsonl --unsigned --replace', /the new one has no signature; use --change-signer/);
      must('import fake.jsonl --signer impostor.pub --change-signer');
      assert.equal(signer(), `signed by gis@salem.example (${keys.impostor})`);
    });
  });

  describe('a signature in the registry', () => {
    it('names no signer to someone who clones the registry, whatever else the clone holds', () => {
      const { read, trustFile } = analyst(IMPORT);
      const list = fs.readFileSync(trustFile);
      const claims = read(REGISTRY).replace('"kind":', '"signer":"gis@salem.example","kind":');
      const clone = analyst();
      for (const name of ['allowed_signers', 'data-fingerprint/allowed_signers']) clone.write(name, list);
      clone.write(REGISTRY, read(REGISTRY));
      const untrusted = `none that you trust; its signature names the key ${keys.city}`;
      assert.equal(clone.signer({ env: { XDG_CONFIG_HOME: '.' } }), untrusted);
      assert.equal(clone.signer({ env: { FINGERPRINT_SIGNERS: trustFile } }), byCity());
      clone.write(REGISTRY, claims);
      assert.equal(clone.signer(), 'none; its signature is void, as the source was changed after signing');
    });

    it('is void after any edit, even one that mends the digest', () => {
      const { read, write, signer, refuses } = analyst(IMPORT);
      const text = read(REGISTRY);
      const [format, header, ...entries] = text.split('\n');
      const fewer = { ...JSON.parse(header), count: 1, digest: sha256(`${entries[0]}\n`) };
      const edits = [
        `${format}\n${JSON.stringify(fewer)}\n${entries[0]}\n`,
        text.replace('"ignoreZ":false', '"ignoreZ":true'),
        text.replace('"fields":["name",', '"fields":['),
        text.replace('"source":"salem"', '"source":"keizer"'),
        text.replace('"path":"', '"path":"../'),
        text.replace('OGC:CRS84', 'EPSG:2913'),
        text.replace('"kind":', '"note":"","kind":'),
        text.replace(/"signature":"[^"]+"/, '"signature":"signed by the city"'),
      ];
      for (const edited of edits) {
        write(REGISTRY, edited);
        assert.match(signer(), /^none; its signature is void/);
        refuses('verify official.json --signer city.pub', /was changed after signing/);
        refuses('verify official.json', /was changed after signing; restore it/);
      }
    });

    it('holds through a checkout with CRLF and a byte-order mark', () => {
      const { read, write, signer } = analyst(IMPORT);
      write(REGISTRY, `\ufeff${read(REGISTRY).replaceAll('\n', '\r\n')}`);
      assert.equal(signer(), byCity());
    });

    it('is reported as not checked where there is no ssh-keygen, and then counts for nothing', () => {
      const { signer, run, folder } = analyst(IMPORT);
      const env = { PATH: folder };
      assert.match(signer({ env }), /^not checked: .*need ssh-keygen/);
      assert.equal(run('verify official.json', { env }).status, 0);
      assert.equal(run('verify official.json --signer city.pub', { env }).status, 2);
    });

    it('decides which sources verify --signer counts', () => {
      const { run, refuses } = analyst(IMPORT, 'register newer.json --source mine');
      assert.equal(run('verify newer.json').status, 0);
      assert.equal(run('verify newer.json --signer city.pub').status, 1);
      refuses('verify newer.json --signer city.pub --source mine', /"mine" has no valid signature from city.pub/);
      refuses('verify newer.json --signer impostor.pub', /no source has a valid signature/);
    });

    for (const how of ['--add', '--replace']) {
      it(`is dropped by register ${how} only with consent`, () => {
        const { refuses, must, read } = analyst(IMPORT);
        refuses(`register newer.json --source salem ${how}`, /has a signature.*--drop-signature/);
        must(`register newer.json --source salem ${how} --drop-signature`);
        assert.doesNotMatch(read(REGISTRY), /"signature"/);
      });
    }
  });
});
