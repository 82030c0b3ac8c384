// Installs the package as a user would, from a tarball and from a git URL, and builds a project with each.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { devDependencies } = require('../package.json');

const root = path.join(__dirname, '..');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'variant-loaders-install-'));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8' });

function check(title, source) {
  const cwd = path.join(scratch, title);
  fs.cpSync(path.join(root, 'fixtures/install'), cwd, { recursive: true });
  const tools = ['webpack', 'webpack-cli', 'sass', 'sass-loader'].map(
    (name) => `${name}@${devDependencies[name]}`,
  );
  run(cwd, 'npm', 'install', '--save-dev', '--no-audit', '--no-fund', '--loglevel=error', source, ...tools);

  for (const config of ['webpack.config.cjs', 'webpack.config.mjs']) {
    fs.rmSync(path.join(cwd, 'dist'), { recursive: true, force: true });
    run(cwd, 'npx', '--no', '--', 'webpack', '--config', config);
    const expected = 'free Notes src/index.js swapped a{b:url("/a.1.png")}\n';
    assert.equal(run(cwd, process.execPath, 'dist/main.js'), expected);
    console.log(`ok: installed from ${title}, built with ${config}`);
  }

  const command = (...args) => run(cwd, 'npx', '--no', '--', 'variant-loaders', ...args);
  assert.match(command('check', '--strict'), /0 errors and 0 warnings/);
  assert.match(command('show', 'src/index.js', '--variant', 'free', '--diff', 'pro'), /^\+.*'pro'/m);
  assert.match(command('export', '--variant', 'free', '--out', 'open'), /^Wrote \d+ files/);
  console.log(`ok: installed from ${title}, ran the command through npx`);
}

try {
  const tarball = run(root, 'npm', 'pack', '--silent', '--pack-destination', scratch)
    .trim()
    .split('\n')
    .at(-1);
  check('tarball', path.join(scratch, tarball));
  check('git', `git+${pathToFileURL(root)}`);
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
