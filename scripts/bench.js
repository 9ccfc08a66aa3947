const os = require('node:os');
const main = require('./main');
const { installDependencies } = require('./setup/dependencies');

const PARTS = ['speed', 'scale', 'shapes', 'library', 'editor'];

main(async () => {
  const asked = process.argv.slice(2);
  const unknown = asked.find((part) => !PARTS.includes(part));
  if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${PARTS.join(', ')}.`);
  installDependencies();
  await require('../esbuild').build();
  console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.versions.node}`);
  for (const part of asked.length > 0 ? asked : PARTS) await require(`../bench/${part}`).run();
});
