const { execFileSync } = require('node:child_process');
const os = require('node:os');

/** Environment variables that let git commit, whatever the machine's own settings. */
const GIT_USER = {
  GIT_CONFIG_GLOBAL: os.devNull,
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

const git = (cwd, ...args) =>
  execFileSync('git', args, { cwd, env: { ...process.env, ...GIT_USER }, encoding: 'utf8', stdio: 'pipe' });

/** Commits all files of a folder, which becomes a repository if it is none. Gives the folder. */
function commit(root) {
  git(root, 'init', '--quiet');
  git(root, 'add', '--all');
  git(root, 'commit', '--quiet', '--allow-empty', '--message', 'Work');
  return root;
}

module.exports = { commit, git, GIT_USER };
