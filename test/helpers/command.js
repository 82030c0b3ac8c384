const { execFile } = require('node:child_process');
const path = require('node:path');
const { bin } = require('../../package.json');
const { packageRoot, project } = require('./project');

/** Runs `variant-loaders` with the words of `line`. `preload` is a file for `node -r`. */
function command(cwd, line, { env, preload } = {}) {
  const script = path.join(packageRoot, bin['variant-loaders']);
  const args = [...(preload ? ['-r', preload] : []), script, ...line.split(' ').filter(Boolean)];
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd, env: { ...process.env, ...env } }, (error, stdout, stderr) => {
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    });
  });
}

/** A config with the variants free and pro, to which `free`, `pro` and other keys are added. */
const editions = ({ free, pro, ...rest } = {}) => ({
  variants: { free: { variables: { PRO: false }, ...free }, pro: { variables: { PRO: true }, ...pro } },
  ...rest,
});

const projectWith = (t, config, files) =>
  project(t, { 'variants.config.json': JSON.stringify(config, null, 2), ...files });

module.exports = { command, editions, projectWith };
