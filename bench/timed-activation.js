// Times what the editor's Running Extensions view does: loading the code, and `activate`.
exports.activate = (context) => {
  const start = performance.now();
  require('../dist/extension.js').activate(context);
  return performance.now() - start;
};
