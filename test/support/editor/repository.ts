import { execFileSync } from 'node:child_process';

const SETTINGS = ['user.name=Ann', 'user.email=ann@example.org', 'commit.gpgSign=false', 'core.autocrlf=false'];

/** Makes a folder a git repository. */
export function repositoryIn(folder: string) {
  const git = (...args: string[]) =>
    execFileSync('git', [...SETTINGS.flatMap((setting) => ['-c', setting]), ...args], {
      cwd: folder,
      encoding: 'utf8',
    });
  git('init', '--quiet', '--initial-branch=main');
  return {
    git,
    /** Commits everything that is there. */
    commit(subject: string) {
      git('add', '--all');
      git('commit', '--quiet', '--message', subject);
    },
  };
}
