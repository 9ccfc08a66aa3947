const path = require('node:path');

/** The checkout, wherever a script is run from. */
module.exports = path.resolve(__dirname, '..');
