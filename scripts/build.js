const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { precompile } = require('schema-utils');

const root = path.join(__dirname, '..');
const dist = path.join(root, 'dist');

/** Compiling a schema at run time loads ajv, which costs more than the loaders' own work in most builds. */
async function precompileSchemas() {
  const files = fs
    .readdirSync(dist, { recursive: true })
    .filter((file) => path.basename(file) === 'schema.js');
  fs.mkdirSync(path.join(dist, 'checks'));
  for (const file of files) {
    const { schema } = require(path.join(dist, file));
    if (schema) fs.writeFileSync(path.join(dist, 'checks', `${schema.title}.js`), await precompile(schema));
  }
}

fs.rmSync(dist, { recursive: true, force: true });
const tsc = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc')], {
  cwd: root,
  stdio: 'inherit',
});
process.exitCode = tsc.status ?? 1;
precompileSchemas();
fs.chmodSync(path.join(dist, 'cli/index.js'), 0o755);
