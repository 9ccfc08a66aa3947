const { name, version } = require('../package.json');
const { packVsix } = require('./build/vsix');
const main = require('./main');
const { installDependencies } = require('./setup/dependencies');

main(async () => {
  installDependencies();
  await require('../esbuild').build();
  console.log(packVsix(`${name}-${version}.vsix`));
});
