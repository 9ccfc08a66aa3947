import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { FORMAT_LINE, REGISTRY, collection, user } from '../registry/support';
import { CLI } from '../support/cli';
import { eventually } from '../support/editor/eventually';

describe('fingerprint publish', () => {
  const PUBLISH = 'publish salem --key city --out salem.jsonl';

  function publisher(keyOptions = {}) {
    const city = user({ 'home/ann/secret plan/official.json': collection(1, 2), 'other.json': collection(3) });
    city.must(['register', 'home/ann/secret plan/official.json', '--source', 'salem']);
    city.must('register other.json --source other');
    const key = city.makeKey('city', keyOptions);
    city.write('allowed', `city ${city.read('city.pub')}`);
    const check = (namespace = 'data-fingerprint') =>
      city.exec(
        'ssh-keygen',
        ['-Y', 'verify', '-f', 'allowed', '-I', 'city', '-n', namespace, '-s', 'salem.jsonl.sig'],
        {
          input: city.read('salem.jsonl'),
        },
      );
    return { ...city, key, check };
  }

  for (const type of ['ed25519', 'ecdsa', 'rsa']) {
    it(`writes a signature that ssh-keygen alone can check, with an ${type} key`, () => {
      const { must, key, check } = publisher({ type });
      assert.equal(must(PUBLISH).stdout, `Published "salem" as salem.jsonl and salem.jsonl.sig, with the key ${key}\n`);
      assert.match(check(), /^Good "data-fingerprint" signature for city/);
      assert.throws(() => check('git'));
    });
  }

  it("writes a registry of that one source, without the publisher's folders, and leaves her own as it was", () => {
    const { must, read } = publisher();
    const before = read(REGISTRY);
    must(PUBLISH);
    must(PUBLISH);
    const source = before.slice(before.indexOf('{"source":"salem"')).replace('home/ann/secret plan/', '');
    assert.equal(read('salem.jsonl'), `${FORMAT_LINE}\n${source}`);
    assert.equal(read(REGISTRY), before);
    must(['verify', '--registry', 'salem.jsonl', 'home/ann/secret plan/official.json']);
  });

  /** Publishes on a terminal with a locked key, and types at the prompt. */
  async function typedAtPrompt(test, keys) {
    if (process.platform !== 'linux') test.skip();
    const city = publisher({ passphrase: 'open sesame' });
    const terminal = spawn('script', ['-qec', `exec "$NODE" "$CLI" ${PUBLISH}`, '/dev/null'], {
      cwd: city.folder,
      env: { ...city.env, NODE: process.execPath, CLI, TMPDIR: city.home },
    });
    let screen = '';
    terminal.stdout.on('data', (chunk) => (screen += chunk));
    try {
      await eventually(() => assert.match(screen, /passphrase/));
      terminal.stdin.write(keys);
      await eventually(() => assert.notEqual(terminal.exitCode, null));
    } finally {
      terminal.kill();
    }
    return { ...city, screen, status: terminal.exitCode };
  }

  it('lets ssh-keygen ask for a passphrase on the terminal', async function () {
    const { screen, status, check } = await typedAtPrompt(this, 'open sesame\n');
    assert.equal(status, 0);
    assert.doesNotMatch(screen, /sesame/);
    assert.match(check(), /^Good/);
  });

  it('leaves nothing behind after Ctrl+C at that prompt', async function () {
    const { home, file } = await typedAtPrompt(this, '\x03');
    assert.deepEqual([fs.readdirSync(home), fs.existsSync(file('salem.jsonl'))], [[], false]);
  });

  it('signs with a key in an agent, named by either half', async function () {
    if (process.platform === 'win32') this.skip();
    const { must, exec, file, check } = publisher();
    const env = { PATH: process.env.PATH, SSH_AUTH_SOCK: file('agent') };
    const agent = spawn('ssh-agent', ['-D', '-a', env.SSH_AUTH_SOCK], { stdio: 'ignore' });
    try {
      await eventually(() => exec('ssh-add', ['city'], { env }));
      exec('ssh-keygen', ['-p', '-P', '', '-N', 'now locked', '-f', 'city']);
      for (const half of ['city', 'city.pub']) {
        fs.rmSync(file('salem.jsonl.sig'), { force: true });
        must(`publish salem --key ${half} --out salem.jsonl`, { env, detached: true });
        assert.match(check(), /^Good/);
      }
    } finally {
      agent.kill();
    }
  });

  it('says why it cannot, and writes nothing', () => {
    const { run, read, folder } = publisher({ passphrase: 'open sesame' });
    const before = [fs.readdirSync(folder), read(REGISTRY), read('city')];
    const causes = {
      [PUBLISH]: /^city: the passphrase is missing or wrong\n$/,
      'publish nowhere --key city --out x': /no source is named "nowhere"/,
      'publish salem --key absent --out x': /^absent: no such file or folder\n$/,
      'publish salem --key other.json --out x': /^other.json: ssh-keygen cannot sign with this key/,
      'publish salem --key city --out absent/x': /^absent\/x: no such file or folder\n$/,
      [`publish salem --key city --out ./${REGISTRY}`]: /would overwrite a registry/,
      'publish salem --key city --out city.pub': /would overwrite the key/,
      'publish salem --key city.pub --out city': /would overwrite the key/,
    };
    for (const [command, cause] of Object.entries(causes)) {
      // Detached, so that nothing asks on the terminal of whoever runs the tests.
      const { status, stderr } = run(command, { detached: true });
      assert.match(stderr, cause);
      assert.equal(status, 2);
    }
    assert.deepEqual([fs.readdirSync(folder), read(REGISTRY), read('city')], before);
  });

  it('says what to install where there is no ssh-keygen', () => {
    const { run, folder } = publisher();
    assert.match(run(PUBLISH, { env: { PATH: folder } }).stderr, /need ssh-keygen, from OpenSSH/);
  });

  it('takes names that a shell or an option parser would act on', () => {
    const { must, file, read } = publisher();
    fs.renameSync(file('city'), file('-h $(x); key'));
    must(['publish', 'salem', '--key=-h $(x); key', '--out=-o `x`.jsonl']);
    assert.match(read('-o `x`.jsonl.sig'), /BEGIN SSH SIGNATURE/);
  });
});
