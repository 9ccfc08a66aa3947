import { sep } from 'node:path';
import { posixWord } from '../base/shell';

/** Where this program is. */
export interface Installation {
  node: string;
  script: string;
}

const REMEDY = 'if it is not installed here any more, install it and run fingerprint git-setup again';

/**
 * The settings that have git call us. Each is a script for `sh`, which git brings along on Windows. They stand whole in
 * git's configuration, because they matter most when this program has gone.
 */
export function driverSettings(installation: Installation): Record<string, string> {
  const run = runFunction(installation);
  return {
    'diff.fingerprint.command': `${run} ${DIFF}`,
    'diff.fingerprint-binary.command': `${run} ${DIFF}`,
    // Never for a text file: editors take the converted text for the committed one, and would stage parts of it.
    'diff.fingerprint-binary.textconv': `${run} ${TEXT}`,
    'merge.fingerprint.name': 'Data Fingerprint registry',
    'merge.fingerprint.driver': `${run.replaceAll('%', '%%')} ${MERGE}`,
    // For the ancestors of a criss-cross merge. `binary` would take an older one, and so bring removed entries back.
    'merge.fingerprint.recursive': 'fingerprint',
  };
}

/** This installation comes first, as a git that an editor starts may have another PATH than the user's shell. */
function runFunction(installation: Installation): string {
  const [node, script] = [installation.node, installation.script].map((path) => posixWord(path.replaceAll(sep, '/')));
  return `run() { if test -x ${node} && test -f ${script}; then ${node} ${script} "$@"; else fingerprint "$@"; fi; };`;
}

/** Git adds the arguments, and gives up on all further files if a driver fails. */
const DIFF = [
  // `git difftool` names its helper in this variable, which a driver overrules.
  'compare() { if test -n "$GIT_EXTERNAL_DIFF"; then eval "$GIT_EXTERNAL_DIFF \\"\\$@\\""; return; fi;',
  'run git-diff -- "$@" && return;',
  `echo "fingerprint failed, so this is a plain diff; ${REMEDY}";`,
  'git --no-pager diff --no-index --no-ext-diff --no-textconv -- "$2" "$5"; true; }; compare',
].join(' ');

const TEXT = [
  'list() { run git-text -- "$1" && return;',
  `echo "fingerprint failed, so this is a checksum; ${REMEDY}" >&2;`,
  'git hash-object --stdin <"$1"; }; list',
].join(' ');

/** When a driver fails, git leaves our side as it was: a sound registry, which `git add` would take without theirs. */
const MERGE = [
  'before=$(git hash-object --stdin <%A); run merge %O %A %B && exit;',
  'test "$before" = "$(git hash-object --stdin <%A)" || exit 1;',
  `echo "fingerprint could not merge the registry, so both sides are in it whole, between conflict markers; ${REMEDY}" >&2;`,
  `{ echo '<<<<<<< ours'; cat %A; echo; echo =======; cat %B; echo; echo '>>>>>>> theirs'; } >%O; cat %O >%A; exit 1`,
].join(' ');
