// Times what the editor's Running Extensions view does: loading the code, and `activate`.
exports.activate = async (context) => {
  const start = performance.now();
  // Awaiting takes in the first look at the workspace, which `activate` queues.
  await require('../dist/extension.js').activate(context);
  return performance.now() - start;
};
