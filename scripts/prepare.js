// npm runs this before it packs the package, and when it installs it from a git URL.
const { build } = require('../esbuild');
const { writeDeclarations } = require('./build/declarations');
const main = require('./main');

main(async () => {
  await build();
  writeDeclarations();
});
