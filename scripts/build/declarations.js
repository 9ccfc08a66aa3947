const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const root = require('../root');

const dist = path.join(root, 'dist');
const types = path.join(dist, 'types');
const PUBLIC_ENTRIES = ['index', 'browser'];

/** The declarations of the public entries and all that they import, by file. */
function compile() {
  const { config } = ts.readConfigFile(path.join(root, 'tsconfig.json'), ts.sys.readFile);
  const sources = path.join(root, 'src');
  const options = {
    ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: sources,
    outDir: types,
  };
  const entries = PUBLIC_ENTRIES.map((name) => path.join(sources, `${name}.ts`));
  const declarations = new Map();
  const { diagnostics } = ts
    .createProgram(entries, options)
    .emit(undefined, (file, text) => declarations.set(path.resolve(file), text));
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  return declarations;
}

/** Writes to dist/types the declarations that a user of the library can reach, and no internal ones. */
function writeDeclarations() {
  const unwritten = compile();
  const write = (file) => {
    const text = unwritten.get(file);
    if (!unwritten.delete(file)) return;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      const imported = path.resolve(path.dirname(file), fileName);
      [`${imported}.d.ts`, path.join(imported, 'index.d.ts')].forEach(write);
    }
  };
  for (const name of PUBLIC_ENTRIES) write(path.join(types, `${name}.d.ts`));
  // TypeScript learns that a build is an ES module from the ending of its declarations.
  const library = "import * as library from './types/index.js';\nexport * from './types/index.js';\n";
  fs.writeFileSync(
    path.join(dist, 'index.d.mts'),
    `${library}declare const all: Omit<typeof library, 'default'>;\nexport default all;\n`,
  );
  fs.writeFileSync(path.join(dist, 'browser.d.mts'), "export * from './types/browser.js';\n");
}

module.exports = { writeDeclarations };
