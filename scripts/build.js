const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { bundle } = require('./bundle');
const { precompileSchemas } = require('./precompileSchemas');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');

fs.rmSync(dist, { recursive: true, force: true });
const tsc = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc')], {
  cwd: root,
  stdio: 'inherit',
});
process.exitCode = tsc.status ?? 1;
precompileSchemas(dist).then(() => {
  bundle(dist);
  fs.chmodSync(path.join(dist, 'cli/index.js'), 0o755);
});
