// Runs inside a real extension host, and times the real extension through the editor's own events.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: pause } = require('node:timers/promises');
const v8 = require('node:v8');
const vm = require('node:vm');
const vscode = require('vscode');
const { measure, median, ours, table, verdict } = require('./measure');

const ROUNDS = 5;
const KEYSTROKES = 21;
// The editor's own JSON support reads the document too, and should be done before we are timed.
const QUIET_MS = 6000;

/** The editor has no way to read a status bar item or call one hover provider, so keep hold of them as they are made. */
function watchExtension() {
  const seen = { hoverProviders: [] };
  const { createStatusBarItem } = vscode.window;
  const { registerHoverProvider } = vscode.languages;
  vscode.window.createStatusBarItem = (...args) => (seen.statusBar = createStatusBarItem(...args));
  vscode.languages.registerHoverProvider = (selector, provider) => {
    seen.hoverProviders.push(provider);
    return registerHoverProvider(selector, provider);
  };
  // Listeners are called in order, so these come before the extension's.
  vscode.window.tabGroups.onDidChangeTabs(({ opened }) => opened.length > 0 && (seen.openedAt = performance.now()));
  vscode.workspace.onDidChangeTextDocument(
    ({ contentChanges }) => contentChanges.length > 0 && (seen.editedAt = performance.now()),
  );
  return seen;
}

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs `work`, and gives the longest time for which the host did not turn its event loop. */
async function longestBlock(work) {
  let [last, longest] = [performance.now(), 0];
  const timer = setInterval(
    () => ([last, longest] = [performance.now(), Math.max(longest, performance.now() - last)]),
    1,
  );
  await work();
  await pause(500);
  clearInterval(timer);
  return longest;
}

async function until(condition) {
  for (const deadline = Date.now() + 60_000; !condition(); await pause(1))
    assert.ok(Date.now() < deadline, `Never: ${condition}`);
}

/** P. It is taken while the editor is idle, since a slow P would flatter every ratio. */
async function parsing(text) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    times.push(await timed(() => JSON.parse(text)));
    await pause(1000);
  }
  return median(times);
}

async function activation(folder) {
  const extension = vscode.extensions.all.find(({ packageJSON }) => packageJSON.name === 'data-fingerprint');
  assert.equal(extension.isActive, false);
  fs.copyFileSync(process.env.FINGERPRINT_BENCH_MANIFEST, path.join(folder, 'package.json'));
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(folder, 'package.json')));
  await pause(QUIET_MS);
  const time = await extension.activate();
  await pause(QUIET_MS);
  const dist = path.join(extension.extensionPath, 'dist');
  return {
    time,
    loaded: Object.keys(require.cache).flatMap((file) => (file.startsWith(dist) ? [path.relative(dist, file)] : [])),
  };
}

async function opening(seen, file) {
  const document = await vscode.workspace.openTextDocument(file);
  await pause(QUIET_MS);
  const times = [];
  const blocks = [];
  for (let round = 0; round < ROUNDS; round++) {
    await vscode.commands.executeCommand('workbench.action.closeAllEditors');
    await pause(1000);
    seen.statusBar.text = '';
    blocks.push(
      await longestBlock(async () => {
        void vscode.window.showTextDocument(document);
        await until(() => seen.statusBar.text.includes('135,000 of 135,000'));
        times.push(performance.now() - seen.openedAt);
      }),
    );
    await pause(QUIET_MS / 2);
  }
  return { document, times, blocks };
}

async function typing(seen, document) {
  const [keystrokes, hovers] = [[], []];
  const token = new vscode.CancellationTokenSource().token;
  let text;
  vscode.workspace.onDidChangeTextDocument(({ contentChanges }) => {
    if (contentChanges.length === 0) return;
    keystrokes.push(performance.now() - seen.editedAt);
    text = seen.statusBar.text;
  });
  const block = await longestBlock(async () => {
    for (let i = 1; i <= KEYSTROKES; i++) {
      const line = i * 6000;
      const position = new vscode.Position(line, document.lineAt(line).text.indexOf('"name":"') + 8);
      const hover = () =>
        Promise.all(seen.hoverProviders.map((provider) => provider.provideHover(document, position, token)));
      hovers.push(await timed(async () => assert.ok((await hover()).every(Boolean))));
      await vscode.window.activeTextEditor.edit((edit) => edit.insert(position, 'x'));
      await until(() => keystrokes.length === i);
      assert.ok(text.includes(`${(135_000 - i).toLocaleString('en')} of`), text);
      await pause(250);
    }
  });
  return { keystrokes, hovers, block };
}

/** Verdicts and originals are kept in array buffers, and the editor keeps its own text elsewhere. */
async function megabytesInBuffers() {
  v8.setFlagsFromString('--expose-gc');
  const samples = [];
  // The editor's own messages are in buffers for a while, so the least of several counts.
  for (let round = 0; round < ROUNDS; round++) {
    vm.runInNewContext('gc')();
    await pause(2000);
    samples.push(process.memoryUsage().arrayBuffers / 1e6);
  }
  return Math.min(...samples);
}

exports.run = async () => {
  const folder = vscode.workspace.workspaceFolders[0].uri.fsPath;
  const seen = watchExtension();
  await pause(QUIET_MS);
  const parse = await parsing(fs.readFileSync(process.env.FINGERPRINT_BENCH_DATA, 'utf8'));
  const activated = await activation(folder);

  const file = path.join(folder, 'cities.geojson');
  fs.copyFileSync(process.env.FINGERPRINT_BENCH_DATA, file);
  await measure(ours('register', file, '--source', 'cities', '--registry', path.join(folder, '.fingerprints.jsonl')));
  const before = await megabytesInBuffers();
  const { document, times, blocks } = await opening(seen, file);
  await vscode.commands.executeCommand('fingerprint.features.focus');
  await pause(QUIET_MS);
  const { keystrokes, hovers, block } = await typing(seen, document);
  await document.save();
  const held = (await megabytesInBuffers()) - before;
  await vscode.commands.executeCommand('workbench.action.closeAllEditors');
  const left = (await megabytesInBuffers()) - before;

  const row = table(`In the editor, where P is ${parse.toFixed(0)} ms`, 'Measured', 'In P', 'Target', '');
  function result(name, time, target, words) {
    const ratio = time / parse;
    row(
      name,
      `${time.toFixed(1)} ms`,
      ratio < 0.5 ? `P / ${(1 / ratio).toFixed(1)}` : `${ratio.toFixed(2)} P`,
      words,
      verdict(ratio <= target),
    );
  }
  result('From the text to every verdict, the first time', times[0], 1.5, '1.5 P');
  result('From the text to every verdict, after that', median(times.slice(1)), 1.5, '1.5 P');
  result('From a keystroke to its verdict', median(keystrokes), 1 / 20, 'P / 20');
  result('Hover inside a feature', median(hovers), 1 / 50, 'P / 50');
  result('Longest block while opening', Math.max(...blocks), 1 / 8, 'P / 8');
  result('Longest block while typing', block, 1 / 8, 'P / 8');
  result(`Activation, which loaded ${activated.loaded.join(', ')}`, activated.time, 1 / 20, 'P / 20');
  const freed = `${left.toFixed(0)} MB of ${held.toFixed(0)} MB`;
  row('Buffers still held after closing', freed, '', '', '');
};
