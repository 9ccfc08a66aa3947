const { timed } = require('./host-clock');

// Times what the editor's Running Extensions view does: loading the code, and `activate`. Awaiting that takes in the
// first look at the workspace, which it queues.
exports.activate = (context) => timed(async () => require('../dist/extension.js').activate(context));
