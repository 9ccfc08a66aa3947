// Reading a data set as git has it. Everything here runs git, and so the repository's own filters, as a checkout does.
import { spawn } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, dirname, join, posix, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { InputError, errorCode } from '../base/errors';
import { folded, quoted } from '../base/plain-text';
import { JSON_EXTENSIONS, TABLE_EXTENSIONS, extensionOf, withoutExtension } from '../formats/extensions';

export interface Commit {
  id: string;
  shortId: string;
  subject: string;
  author: string;
  /** Such as "3 days ago". */
  age: string;
}

const MOST_LISTED = 100;
/** The formats that are several files of one name. */
const PARTED_FORMATS = ['shp', 'dbf', 'shx', 'prj', 'cpg', 'tab', 'mif', 'gml'];
/** What is never a part of those, though it may well have their name. */
const WHOLE_FORMATS = [...JSON_EXTENSIONS, ...TABLE_EXTENSIONS, 'gpkg', 'fgb', 'zip', 'kml', 'kmz', 'parquet'];

/** The history of one data set: a file, a file with its parts, or a folder. Failures are `InputError`s. */
export class History {
  private constructor(
    private readonly git: string,
    private readonly root: string,
    /** From the root, with forward slashes. */
    private readonly path: string,
  ) {}

  static async of(file: string, git = 'git'): Promise<History> {
    const where = await run(git, dirname(file), ['rev-parse', '--show-toplevel', '--show-prefix'], text).catch(
      (error: unknown) => {
        const isOutside = error instanceof InputError && /not a git repository/.test(error.reason);
        throw isOutside ? new InputError('it is not in a git repository', { file }) : error;
      },
    );
    const [root, prefix] = where.split('\n');
    return new History(git, root, prefix + basename(file));
  }

  /** The id of the commit that a revision names now. */
  async resolve(revision: string): Promise<string> {
    const id = await this.ask('rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{commit}`).catch(
      () => undefined,
    );
    if (id !== undefined) return id.trim();
    throw new InputError(revision === 'HEAD' ? 'nothing is committed yet' : `git has no commit ${quoted(revision)}`);
  }

  /** The latest commits that changed it or any part of it, newest first. */
  async commits(): Promise<Commit[]> {
    const stem = withoutExtension(this.path).replace(/[*?[\\]/g, '\\$&');
    const paths = isParted(this.path) ? ['--', `:(glob)${stem}.*`] : ['--follow', '--', `:(literal)${this.path}`];
    const format = '--format=%H%x00%h%x00%s%x00%an%x00%ar';
    const log = await this.ask('log', `--max-count=${MOST_LISTED}`, '--no-show-signature', format, ...paths);
    return linesOf(log).map((line) => {
      const [id, shortId, subject, author, age] = line.split('\0');
      return { id, shortId, subject, author, age };
    });
  }

  /** Branches and tags, the latest first. */
  async refs(): Promise<string[]> {
    const options = ['--sort=-creatordate', `--count=${MOST_LISTED}`, '--format=%(refname:short)'];
    return linesOf(await this.ask('for-each-ref', ...options, 'refs/heads', 'refs/remotes', 'refs/tags'));
  }

  /** Files of git's own, of which one changes whenever a revision may have come to name another commit. */
  async stateFiles(): Promise<string[]> {
    const names = ['HEAD', 'logs/HEAD', 'index', 'FETCH_HEAD', 'refs/heads', 'refs/tags'];
    const paths = await this.ask('rev-parse', ...names.flatMap((name) => ['--git-path', name]));
    return linesOf(paths).map((path) => resolve(this.root, path));
  }

  /** Writes the data set as a commit has it into a folder, and returns its path there. Nothing if the commit lacks it. */
  async extract(commit: string, folder: string, signal?: AbortSignal): Promise<string | undefined> {
    let path: string | undefined = this.path;
    let parts = await this.partsIn(commit, path);
    if (parts.length === 0) {
      path = await this.pathBeforeRenaming(commit);
      if (path === undefined) return undefined;
      parts = await this.partsIn(commit, path);
    }
    for (const part of parts) {
      const target = join(folder, posix.relative(posix.dirname(path), part));
      await mkdir(dirname(target), { recursive: true });
      const save = (bytes: Readable): Promise<void> => pipeline(bytes, createWriteStream(target), { signal });
      await run(this.git, this.root, ['cat-file', '--filters', `${commit}:${part}`], save);
    }
    return join(folder, posix.basename(path));
  }

  private async partsIn(commit: string, path: string): Promise<string[]> {
    const list = async (...args: string[]): Promise<string[]> => {
      const entries = (await this.ask('--literal-pathspecs', 'ls-tree', '-z', ...args)).split('\0');
      // Ordinary files only: a link is stored as the name of its target. No checkout would write a name with `..`.
      const files = entries.filter((entry) => entry.startsWith('100')).map((entry) => entry.replace(/^.*?\t/s, ''));
      return files.filter((file) => !file.split(/[/\\]/).includes('..'));
    };
    const own = await list('-r', commit, '--', path);
    if (own.length === 0 || !isParted(path)) return own;
    const isPart = (other: string): boolean =>
      folded(withoutExtension(other)) === folded(withoutExtension(path)) && !WHOLE_FORMATS.includes(extensionOf(other));
    return (await list(commit, '--', `${posix.dirname(path)}/`)).filter(isPart);
  }

  /** Its name in a commit, if it has been renamed since: in the index, in later commits, or both. */
  private async pathBeforeRenaming(commit: string): Promise<string | undefined> {
    const renames = ['--find-renames', '--diff-filter=R', '--name-status', '-z'];
    const back = (path: string, listing: string): string => {
      const pairs = listing.matchAll(/R\d+\0([^\0]*)\0([^\0]*)\0/g);
      return [...pairs].reduce((name, [, from, to]) => (to === name ? from : name), path);
    };
    const atHead = back(this.path, await this.ask('diff', '--cached', ...renames));
    const since = ['--format=', '--follow', `${commit}..HEAD`, '--', `:(literal)${atHead}`];
    const path = back(atHead, await this.ask('log', ...renames, ...since));
    return (await this.partsIn(commit, path)).length > 0 ? path : undefined;
  }

  private ask(...args: string[]): Promise<string> {
    return run(this.git, this.root, args, text);
  }
}

function isParted(path: string): boolean {
  return PARTED_FORMATS.includes(extensionOf(path));
}

function linesOf(output: string): string[] {
  return output.split('\n').filter((line) => line !== '');
}

async function run<T>(git: string, folder: string, args: string[], read: (output: Readable) => Promise<T>): Promise<T> {
  // In English, as one of its messages is looked at. It takes no lock, so that it is never in the user's way.
  const env = { ...process.env, LANGUAGE: 'en', GIT_OPTIONAL_LOCKS: '0' };
  const child = spawn(git, ['-C', folder, ...args], { env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const exit = new Promise<number | null>((resolve, reject) => child.on('close', resolve).on('error', reject));
  try {
    const [code, result, complaint] = await Promise.all([exit, read(child.stdout), text(child.stderr)]);
    if (code === 0) return result;
    throw new InputError(
      `git failed: ${
        linesOf(complaint)
          .at(0)
          ?.replace(/^fatal: /, '') ?? `exit code ${code}`
      }`,
    );
  } catch (error) {
    child.kill();
    const isAbsent = errorCode(error) === 'ENOENT' && child.pid === undefined;
    throw isAbsent ? new InputError('git is not installed, or is not on the PATH') : error;
  }
}
