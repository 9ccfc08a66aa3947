// Below this, setting a flag costs more than it saves: it makes Node compile its own modules anew.
const LARGE_INPUT_BYTES = 4 * 1024 * 1024;
let isTuned = false;

/** A long run still lasts only seconds and each thread compiles for itself, so deep inlining does not pay. */
export function tuneCompilerFor(inputBytes: number): void {
  if (isTuned || inputBytes < LARGE_INPUT_BYTES) return;
  isTuned = true;
  const v8 = require('node:v8') as typeof import('node:v8');
  v8.setFlagsFromString('--max-inlined-bytecode-size-cumulative=300');
}
